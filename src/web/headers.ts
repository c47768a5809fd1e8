/** The headers that keep a page from loading, posting to or being framed by anything but ourselves. */
import type { RequestHandler, Response } from 'express';
import helmet from 'helmet';

const POLICY = {
  'default-src': ["'none'"],
  'script-src': ["'self'"],
  'style-src': ["'self'"],
  'img-src': ["'self'"],
  'connect-src': ["'self'"],
  'form-action': ["'self'"],
  'base-uri': ["'none'"],
  'frame-ancestors': ["'none'"],
};

function policyText(policy: typeof POLICY): string {
  return Object.entries(policy)
    .map(([name, sources]) => `${name} ${sources.join(' ')}`)
    .join(';');
}

/** For one response: lets its forms go to these addresses' sites, or lets these sites frame it. `*` is any site. */
export function allowSites(
  response: Response,
  { forms = [], framers = [] }: Partial<Record<'forms' | 'framers', string[]>>,
): void {
  const siteOf = (address: string): string =>
    address === '*' ? address : new URL(address).origin.replace(/[;,]/g, '');
  const policy = { ...POLICY, 'form-action': ["'self'", ...forms.map(siteOf)] };
  if (framers.length > 0) policy['frame-ancestors'] = framers.map(siteOf);
  response.setHeader('Content-Security-Policy', policyText(policy));
}

export function securityHeaders(): RequestHandler {
  const common = {
    contentSecurityPolicy: { useDefaults: false, directives: POLICY },
    // The policy says who may frame a page, and these others are for browsers that are long gone.
    xFrameOptions: false,
    xDownloadOptions: false,
    xDnsPrefetchControl: false,
    xPermittedCrossDomainPolicies: false,
    xXssProtection: false,
  } as const;
  const plain = helmet({ ...common, strictTransportSecurity: false });
  // The names below ours may be other people's sites.
  const secure = helmet({ ...common, strictTransportSecurity: { includeSubDomains: false } });
  return (request, response, next) => (request.secure ? secure : plain)(request, response, next);
}
