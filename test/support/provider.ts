import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const CLIENT = { client_id: 'lockpoint', client_secret: 'a secret: 100%+' };
const FORM =
  '<title>Provider</title><form method="post"><label>User <input name="user"></label><button>Go</button></form>';

const servers = [];

afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

/** A real OpenID provider on another site than the tool's. It demands PKCE, and signs in whoever is in `users`. */
export async function startProvider(site) {
  const server = createServer().listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  const issuer = `http://localhost:${server.address().port}`;
  const users = {};
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  // It warns that it keeps its state in memory, and that it would like a newer Node.
  const warnings = import.meta.jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const { default: Provider } = await import('oidc-provider');
  const provider = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [`${site.url}/oidc/callback`] }],
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    cookies: { keys: ['for tests'] },
    pkce: { required: () => true },
    claims: { email: ['email', 'email_verified'], profile: ['name', 'preferred_username'] },
    features: { devInteractions: { enabled: false } },
    ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...users[sub] }) }),
  });
  warnings.mockRestore();
  const serve = provider.callback();

  server.on('request', async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return serve(request, response);
    if (request.method === 'GET') return response.setHeader('Content-Type', 'text/html').end(FORM);
    const accountId = new URLSearchParams(await text(request)).get('user');
    if (!users[accountId]) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
    grant.addOIDCScope('openid email profile');
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return provider.interactionFinished(request, response, result);
  });
  const env = { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: CLIENT.client_id, OIDC_CLIENT_SECRET: CLIENT.client_secret };
  return { users, env, stop: () => server.close().closeAllConnections() };
}
