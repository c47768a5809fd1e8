/** The installation's own key, with which it signs what it sends to platforms. */
import {
  calculateJwkThumbprint,
  exportJWK,
  generateKeyPair,
  importJWK,
  SignJWT,
  type JWK,
  type JWTPayload,
} from 'jose';
import { randomToken, type Database } from '../../store/database.ts';
import { storedKey } from '../../store/platforms.ts';

const ALGORITHM = 'RS256';
const VALID_SECONDS = 300;

async function privateKey(db: Database): Promise<JWK> {
  const stored = await storedKey(db, async () => {
    const key = await exportJWK((await generateKeyPair(ALGORITHM, { extractable: true })).privateKey);
    return JSON.stringify({ ...key, kid: await calculateJwkThumbprint(key) });
  });
  return JSON.parse(stored) as JWK;
}

export async function publicKeys(db: Database): Promise<{ keys: JWK[] }> {
  const { kty, n, e, kid } = await privateKey(db);
  return { keys: [{ kty, n, e, kid, alg: ALGORITHM, use: 'sig' }] };
}

export async function signForPlatform(db: Database, claims: JWTPayload, now: Date): Promise<string> {
  const key = await privateKey(db);
  const seconds = Math.floor(now.getTime() / 1000);
  // Dated back a little, since platforms refuse what their own clock puts in the future.
  return new SignJWT({ ...claims, jti: randomToken(), iat: seconds - 5, exp: seconds - 5 + VALID_SECONDS })
    .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid: key.kid })
    .sign(await importJWK(key, ALGORITHM));
}
