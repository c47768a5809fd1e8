/**
 * Plain SQL, for the few statements that every request or a whole class's gradebook runs. Prisma's query API costs
 * ten times as much for each, so it is for everything else. A statement must suit both databases: quote every name.
 */
import type { Client } from './client.ts';

export type Value = string | number | boolean | Date | null;

/** The connection beneath a Prisma client. Rows come back with the types that Prisma gives their columns. */
export interface Driver {
  /** Runs one statement, with a `?` for each value. */
  query<Row>(sql: string, values?: readonly Value[]): Promise<Row[]>;
  /** Runs any number of statements that take no values. */
  run(script: string): Promise<void>;
}

const drivers = new WeakMap<Client, Driver>();

export function withDriver<Some extends Client>(client: Some, driver: Driver): Some {
  drivers.set(client, driver);
  return client;
}

/** Runs on the client's own connection, and so inside its transaction. */
export function query<Row>(client: Client, sql: string, values: readonly Value[] = []): Promise<Row[]> {
  const driver = drivers.get(client);
  if (!driver) throw new Error('This client did not come from db.read or db.write.');
  return driver.query(sql, values);
}

export function placeholders(count: number): string {
  return Array<string>(count).fill('?').join(', ');
}
