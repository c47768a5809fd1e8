/** A cookie that ties a sign-in at another site to the browser that began it. Each has its own, so tabs do not clash. */
import { parse } from 'cookie';
import type { CookieOptions } from 'express';
import { sameSecret } from './cookies.ts';
import type { Visit } from './route.ts';

export const ROUND_TRIP_MS = 30 * 60_000;

function cookieFor({ request: { secure }, db }: Visit, state: string): { name: string; options: CookieOptions } {
  return {
    name: `${secure ? '__Host-' : ''}lockpoint-trip-${db.sign('trip', state).slice(0, 12)}`,
    options: { httpOnly: true, sameSite: 'lax', secure, path: '/' },
  };
}

export function beginTrip(visit: Visit, state: string, note = ''): void {
  const { name, options } = cookieFor(visit, state);
  const payload = `${visit.now.getTime() + ROUND_TRIP_MS}.${Buffer.from(note).toString('base64url')}`;
  const value = `${payload}.${visit.db.sign('trip', state, payload)}`;
  visit.response.cookie(name, value, { ...options, maxAge: ROUND_TRIP_MS });
}

/** Undefined unless this browser began the trip, and not too long ago. */
export function noteOfTrip(visit: Visit, state: string): string | undefined {
  const value = parse(visit.request.headers.cookie ?? '')[cookieFor(visit, state).name];
  const [until = '', note = '', signature] = value?.split('.') ?? [];
  if (!sameSecret(signature, visit.db.sign('trip', state, `${until}.${note}`))) return undefined;
  return Number(until) > visit.now.getTime() ? Buffer.from(note, 'base64url').toString() : undefined;
}

export function endTrip(visit: Visit, state: string): void {
  const { name, options } = cookieFor(visit, state);
  visit.response.clearCookie(name, options);
}
