/** Limits on tries. They are counted in the database, so they hold across processes and restarts. */
import type { Client } from './client.ts';

export interface Limit {
  tries: number;
  minutes: number;
}

/** Counts a try before it is made, so that parallel ones gain nothing. Past the limit, returns the minutes to wait. */
export async function takeTry(tx: Client, key: string, limit: Limit, now: Date): Promise<number | undefined> {
  await tx.throttle.deleteMany({ where: { expiresAt: { lte: now } } });
  const before = await tx.throttle.findUnique({ where: { key } });
  if (before && before.count >= limit.tries) return Math.ceil((before.expiresAt.getTime() - now.getTime()) / 60_000);
  await tx.throttle.upsert({
    where: { key },
    create: { key, count: 1, expiresAt: new Date(now.getTime() + limit.minutes * 60_000) },
    update: { count: { increment: 1 } },
  });
  return undefined;
}

export async function forgetTries(tx: Client, key: string): Promise<void> {
  await tx.throttle.deleteMany({ where: { key } });
}
