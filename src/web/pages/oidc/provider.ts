/** The OpenID Connect provider that the settings name, and what its answer says about a person. */
import * as openid from 'openid-client';
import { isSafeAddress } from '../../../lms/lti/http.ts';
import { detail } from '../../../lms/lti/vocabulary.ts';
import type { SignOn } from '../../../store/identities.ts';
import { sure } from '../../../text/lists.ts';
import { HttpError, notFound } from '../../reply.ts';
import type { Site } from '../../route.ts';

export const CALLBACK = '/oidc/callback';

const TIMEOUT_SECONDS = 10;
const FRESH_MS = 3_600_000;

/** Only a cache. */
const discovered = new WeakMap<Site['settings'], { provider: openid.Configuration; until: number }>();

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
  const known = discovered.get(site.settings);
  if (known && known.until > now) return known.provider;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- marked only to stand out; the provider is on this machine
  const overHttp = issuer.startsWith('http:') ? [openid.allowInsecureRequests] : [];
  const options = { execute: [openid.enableNonRepudiationChecks, ...overHttp], timeout: TIMEOUT_SECONDS };
  const provider = await openid.discovery(new URL(issuer), clientId, undefined, authentication(secret), options);
  discovered.set(site.settings, { provider, until: now + FRESH_MS });
  return provider;
}

/** They follow from the state and the installation's secret, so nothing needs storing. */
function secretsFor({ db }: Site, state: string): { verifier: string; nonce: string } {
  return { verifier: db.sign('oidc-verifier', state), nonce: db.sign('oidc-nonce', state) };
}

/** `afresh` has the provider ask who is there, even if it remembers. */
export async function signOnUrl(site: Site, state: string, afresh: boolean): Promise<string> {
  // Google does not offer the standard's prompt for that.
  const prompt = site.settings.OIDC_ISSUER?.startsWith('https://accounts.google.com') ? 'select_account' : 'login';
  const { verifier, nonce } = secretsFor(site, state);
  return openid.buildAuthorizationUrl(await providerOf(site), {
    redirect_uri: site.url + CALLBACK,
    scope: 'openid email profile',
    code_challenge: await openid.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
    state,
    nonce,
    ...(afresh && { prompt }),
  }).href;
}

function detailsIn(
  claims: Readonly<Record<string, unknown>>,
  loginClaim: string | undefined,
): Omit<SignOn, 'identity'> {
  const isVerified = claims.email_verified === true || claims.email_verified === 'true';
  return {
    name: detail.parse(claims.name),
    handle: loginClaim === undefined ? undefined : detail.parse(claims[loginClaim])?.toLowerCase(),
    email: isVerified ? detail.parse(claims.email)?.toLowerCase() : undefined,
  };
}

export async function readSignOn(site: Site, state: string, query: string): Promise<SignOn> {
  const provider = await providerOf(site);
  const { verifier, nonce } = secretsFor(site, state);
  const tokens = await openid.authorizationCodeGrant(provider, new URL(`${site.url}${CALLBACK}?${query}`), {
    pkceCodeVerifier: verifier,
    expectedState: state,
    expectedNonce: nonce,
  });
  const claims = sure(tokens.claims());
  const loginClaim = site.settings.OIDC_LOGIN_CLAIM;
  const identity = { issuer: claims.iss, subject: claims.sub };
  const details = detailsIn(claims, loginClaim);
  const wanted = loginClaim === undefined ? details.email : details.handle;
  if (wanted !== undefined || !provider.serverMetadata().userinfo_endpoint) return { identity, ...details };
  // Some providers keep all but the subject out of the token. An address counts only beside its own verdict.
  const more = detailsIn(await openid.fetchUserInfo(provider, tokens.access_token, claims.sub), loginClaim);
  return { identity, name: more.name ?? details.name, handle: more.handle, email: more.email ?? details.email };
}
