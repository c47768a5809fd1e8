/** The OpenID Connect provider that the settings name, and what its answer says about a person. */
import * as openid from 'openid-client';
import { isSafeAddress } from '../../../lms/lti/http.ts';
import type { Identity, Vouched } from '../../../store/identities.ts';
import { sure } from '../../../text/lists.ts';
import { HttpError, notFound } from '../../reply.ts';
import type { Site } from '../../route.ts';

export const CALLBACK = '/oidc/callback';

const TIMEOUT_SECONDS = 10;
const FRESH_MS = 3_600_000;

/** Only a cache. */
const discovered = new WeakMap<Site, { provider: openid.Configuration; until: number }>();

/** Basic is the standard's default, but providers disagree on how it encodes a secret, so the form comes first. */
function authentication(secret: string | undefined): openid.ClientAuth {
  if (secret === undefined) return openid.None();
  return (server, ...rest) => {
    const byForm = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    (byForm ? openid.ClientSecretPost(secret) : openid.ClientSecretBasic(secret))(server, ...rest);
  };
}

export async function providerOf(site: Site): Promise<openid.Configuration> {
  const { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: clientId, OIDC_CLIENT_SECRET: secret } = site.settings;
  if (issuer === undefined || clientId === undefined) notFound();
  if (!isSafeAddress(issuer)) throw new HttpError(502, 'The setting OIDC_ISSUER must start with https://.');
  const now = site.clock().getTime();
  const known = discovered.get(site);
  if (known && known.until > now) return known.provider;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- marked only to stand out; the provider is on this machine
  const overHttp = issuer.startsWith('http:') ? [openid.allowInsecureRequests] : [];
  const options = { execute: [openid.enableNonRepudiationChecks, ...overHttp], timeout: TIMEOUT_SECONDS };
  const provider = await openid.discovery(new URL(issuer), clientId, undefined, authentication(secret), options);
  discovered.set(site, { provider, until: now + FRESH_MS });
  return provider;
}

/** They follow from the state and the installation's secret, so nothing needs storing. */
function secretsFor({ db }: Site, state: string): { verifier: string; nonce: string } {
  return { verifier: db.sign('oidc-verifier', state), nonce: db.sign('oidc-nonce', state) };
}

export async function signOnUrl(site: Site, state: string): Promise<string> {
  const { verifier, nonce } = secretsFor(site, state);
  return openid.buildAuthorizationUrl(await providerOf(site), {
    redirect_uri: site.url + CALLBACK,
    scope: 'openid email profile',
    code_challenge: await openid.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
    state,
    nonce,
  }).href;
}

function vouchedIn(claims: Readonly<Record<string, unknown>>, loginClaim: string | undefined): Vouched {
  const value = claims[loginClaim ?? 'email'];
  const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim().toLowerCase() : '';
  if (text === '' || text.includes('\0')) return undefined;
  if (loginClaim !== undefined) return { name: text };
  return claims.email_verified === true || claims.email_verified === 'true' ? { email: text } : undefined;
}

export async function readSignOn(
  site: Site,
  state: string,
  query: string,
): Promise<{ identity: Identity; vouched: Vouched }> {
  const provider = await providerOf(site);
  const { verifier, nonce } = secretsFor(site, state);
  const tokens = await openid.authorizationCodeGrant(provider, new URL(`${site.url}${CALLBACK}?${query}`), {
    pkceCodeVerifier: verifier,
    expectedState: state,
    expectedNonce: nonce,
  });
  const claims = sure(tokens.claims());
  const loginClaim = site.settings.OIDC_LOGIN_CLAIM;
  let vouched = vouchedIn(claims, loginClaim);
  // Some providers keep all but the subject out of the token.
  if (!vouched && provider.serverMetadata().userinfo_endpoint !== undefined)
    vouched = vouchedIn(await openid.fetchUserInfo(provider, tokens.access_token, claims.sub), loginClaim);
  return { identity: { issuer: claims.iss, subject: claims.sub }, vouched };
}
