import { createHash } from 'node:crypto';
import type { User } from '../course/people.ts';
import type { Client } from './client.ts';
import { randomToken } from './database.ts';
import { toUser } from './members.ts';
import { query } from './sql.ts';

export const SESSION_MS = 14 * 24 * 3_600_000;

const SIGNED_IN = 'SELECT u.*, s."expiresAt" FROM "Session" s JOIN "User" u ON u."id" = s."userId" WHERE s."id" = ?';

export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}

/** Returns the token for the cookie. */
export async function startSession(tx: Client, userId: number, now: Date): Promise<string> {
  const token = randomToken();
  await tx.session.deleteMany({ where: { userId, expiresAt: { lte: now } } });
  await tx.session.create({ data: { id: hashToken(token), userId, expiresAt: new Date(now.getTime() + SESSION_MS) } });
  return token;
}

export async function userOfSession(client: Client, token: string, now: Date): Promise<User | undefined> {
  const [row] = await query<User & { expiresAt: Date }>(client, SIGNED_IN, [hashToken(token)]);
  return row && row.expiresAt > now ? toUser(row) : undefined;
}

export async function endSession(tx: Client, token: string): Promise<void> {
  await tx.session.deleteMany({ where: { id: hashToken(token) } });
}
