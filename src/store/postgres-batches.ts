/** Sends statements to PostgreSQL in batches, since a round trip costs both sides more than a simple statement does. */
import { setImmediate } from 'node:timers/promises';
import type pg from 'pg';
import { postgresDriver } from './postgres-driver.ts';
import type { Driver, Value } from './sql.ts';

/** What is asked of a pipelined connection at one moment leaves in one packet. */
export function batchingDriver(connection: () => pg.Client): Driver {
  return postgresDriver(() => {
    const client = connection();
    const { stream } = client.connection;
    if (stream.writableCorked === 0) {
      stream.cork();
      process.nextTick(() => stream.uncork());
    }
    return client;
  });
}

interface Batch {
  driver: Promise<Driver>;
  asked: Map<string, Promise<unknown[]>>;
}

/**
 * For a pool of pipelined readers. The statements of one pass of the event loop share a connection, and equal ones are run once.
 * Nothing is sent until all of them have been asked, so nobody gets a result that is older than their question.
 */
export function readingDriver(pool: pg.Pool): Driver {
  let gathering: Batch | undefined;

  async function send(asked: Batch['asked']): Promise<Driver> {
    const client = await setImmediate()
      .then(() => pool.connect())
      .finally(() => (gathering = undefined));
    void Promise.allSettled(asked.values()).then((results) =>
      client.release(results.some(({ status }) => status === 'rejected')),
    );
    return batchingDriver(() => client);
  }

  return {
    ...postgresDriver(() => pool),
    async query<Row>(sql: string, values: readonly Value[] = []) {
      if (!gathering) {
        const asked: Batch['asked'] = new Map();
        gathering = { asked, driver: send(asked) };
      }
      const { asked, driver } = gathering;
      const key = JSON.stringify(values) + sql;
      const rows = asked.get(key) ?? driver.then((ready) => ready.query(sql, values));
      asked.set(key, rows);
      return [...(await rows)] as Row[];
    },
  };
}
