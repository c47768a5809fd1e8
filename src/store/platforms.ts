/** Registered learning platforms, the key that we sign with, and launches that are under way. */
import type { Client } from './client.ts';
import { randomToken, type Database } from './database.ts';
import type * as Row from './generated/sqlite/client.ts';
import { refuse } from './refuse.ts';
import { hashToken } from './sessions.ts';

export interface Registration {
  name: string;
  issuer: string;
  clientId: string;
  deployments: string[];
  /** Where people open the platform. Only these may show our pages in a frame. */
  origins: string[];
  authorizeUrl: string;
  tokenUrl: string;
  keysUrl: string;
  audience: string | null;
}

export interface Platform extends Registration {
  id: number;
}

export function toPlatform(row: Row.Platform): Platform {
  const lines = (text: string): string[] => text.split('\n').filter(Boolean);
  return { ...row, deployments: lines(row.deployments), origins: lines(row.origins) };
}

export async function allPlatforms(client: Client): Promise<Platform[]> {
  return (await client.platform.findMany({ orderBy: { id: 'asc' } })).map(toPlatform);
}

export async function findPlatform(client: Client, id: number): Promise<Platform | undefined> {
  const row = await client.platform.findUnique({ where: { id } });
  return row ? toPlatform(row) : undefined;
}

/** Adds a platform, or changes the one with this id. */
export async function savePlatform(tx: Client, registration: Registration, id?: number): Promise<void> {
  const { issuer, clientId, deployments, origins } = registration;
  const same = await tx.platform.findUnique({ where: { issuer_clientId: { issuer, clientId } } });
  if (same && same.id !== id) refuse('clientId', 'A platform with this issuer and client ID is registered already.');
  // People are known by the issuer, so under another one they would all be strangers.
  if (id !== undefined && (await tx.ltiContext.count({ where: { platform: { id, issuer: { not: issuer } } } })))
    refuse('issuer', 'Courses are linked under the present issuer. Register a new platform instead.');
  const data = { ...registration, deployments: deployments.join('\n'), origins: origins.join('\n') };
  await (id === undefined ? tx.platform.create({ data }) : tx.platform.updateMany({ where: { id }, data }));
}

/** Accounts and their work stay. */
export async function removePlatform(tx: Client, id: number): Promise<void> {
  await tx.platform.deleteMany({ where: { id } });
}

/** The first process that needs the key makes it. */
export async function storedKey(db: Database, make: () => Promise<string>): Promise<string> {
  const where = { key: 'lti-key' };
  const known = await db.read.setting.findUnique({ where });
  if (known) return known.value;
  const create = { ...where, value: await make() };
  return (await db.write((tx) => tx.setting.upsert({ where, create, update: {} }))).value;
}

/** Returns the token under which the launch goes on, or nothing if its nonce has been used. */
export async function beginLaunch(
  tx: Client,
  launch: { platformId: number; nonce: string; content: string; expiresAt: Date },
): Promise<string | undefined> {
  if (await tx.launch.findUnique({ where: { nonce: launch.nonce } })) return undefined;
  const token = randomToken();
  await tx.launch.create({ data: { ...launch, id: hashToken(token) } });
  return token;
}

export async function findLaunch(
  client: Client,
  token: string,
  now: Date,
): Promise<{ platform: Platform; content: string } | undefined> {
  const row = await client.launch.findUnique({ where: { id: hashToken(token) }, include: { platform: true } });
  return row?.content && row.expiresAt > now ? { platform: toPlatform(row.platform), content: row.content } : undefined;
}

export async function endLaunch(tx: Client, token: string): Promise<void> {
  await tx.launch.updateMany({ where: { id: hashToken(token) }, data: { content: null } });
}

/** A launch that was left unfinished holds a name and an address. */
export async function endLaunchesOf(tx: Client, userId: number): Promise<void> {
  for (const { subject } of await tx.identity.findMany({ where: { userId } })) {
    // Of a subject with quotes or backslashes, only the start is looked for.
    const where = { content: { contains: `"subject":${JSON.stringify(subject).replace(/\\.*/, '')}` } };
    await tx.launch.updateMany({ where, data: { content: null } });
  }
}

export async function forgetOldLaunches(db: Database, now: Date): Promise<void> {
  const where = { expiresAt: { lt: now } };
  if (await db.read.launch.findFirst({ where })) await db.write((tx) => tx.launch.deleteMany({ where }));
}
