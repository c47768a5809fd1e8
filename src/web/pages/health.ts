import { setTimeout } from 'node:timers/promises';
import { json, type Reply } from '../reply.ts';
import { get, type Route, type Visit } from '../route.ts';

export const HEALTH = '/healthz';
const PATIENCE_MS = 3_000;

async function checkHealth({ db, site }: Visit): Promise<Reply> {
  const answered = new AbortController();
  const tooLate = setTimeout(PATIENCE_MS, undefined, { signal: answered.signal }).then(() => {
    throw new Error('The database did not answer in time.');
  });
  try {
    await Promise.race([db.read.setting.count(), tooLate]);
    return json({ status: 'ok' });
  } catch (error) {
    site.log.error({ err: error }, 'The health check failed');
    return json({ status: 'unavailable', cause: 'The database cannot be read.' }, 503);
  } finally {
    answered.abort();
  }
}

export const healthRoutes: Route[] = [get(HEALTH, 'anyone', checkHealth)];
