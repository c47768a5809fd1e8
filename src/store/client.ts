import type { Prisma } from './generated/sqlite/client.ts';

/** What queries are made on: the reading connection, or the transaction of a write. */
export type Client = Prisma.TransactionClient;

/** It may be run again after a rollback, so it must change nothing but the database. */
export type Job<T> = (tx: Client) => Promise<T>;

export interface Connection {
  /** Sees all that has been committed, and cannot write. */
  read: Client;
  /** Runs a job as if nothing else wrote meanwhile, all or nothing. It resolves once the result is on disk. */
  write<T>(job: Job<T>): Promise<T>;
  close(): Promise<void>;
}

/** The database refused a write as a whole: it is full, locked or gone. Nothing of that write was kept. */
export class NotSaved extends Error {
  override readonly name = 'NotSaved';

  constructor(cause: unknown) {
    const reason = cause instanceof Error ? cause.message.trim().split('\n').at(-1) : String(cause);
    super(`The database could not be written, so nothing was saved. ${reason ?? ''}`.trim(), { cause });
  }
}
