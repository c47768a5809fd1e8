import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import Sqlite from 'better-sqlite3';
import { InputError } from '../text/input-error.ts';
import type { Connection } from './client.ts';
import { PrismaClient } from './generated/sqlite/client.ts';
import { pendingAmong, readMigrations, type Applied } from './migrations.ts';
import { WriteGate } from './write-gate.ts';

/** The driver blocks the whole process while it waits for a lock, so the gate does the waiting instead. */
const WRITER_BLOCKS_MS = 5;

function migrate(file: string): void {
  const sqlite = new Sqlite(file, { timeout: 30_000 });
  try {
    sqlite.pragma('journal_mode = WAL');
    sqlite.pragma('synchronous = FULL');
    sqlite.exec('CREATE TABLE IF NOT EXISTS "Migration" ("name" TEXT PRIMARY KEY, "checksum" TEXT NOT NULL)');
    const migrations = readMigrations('sqlite');
    const pending = (): typeof migrations =>
      pendingAmong(migrations, sqlite.prepare<[], Applied>('SELECT * FROM "Migration"').all());
    if (pending().length === 0) return;
    const apply = sqlite.transaction(() => {
      // Asked again under the lock, since another process may have been first.
      for (const { name, checksum, sql } of pending())
        sqlite.exec(sql).prepare('INSERT INTO "Migration" VALUES (?, ?)').run(name, checksum);
    });
    apply.immediate();
  } finally {
    sqlite.close();
  }
}

async function connect(file: string, timeout: number, pragma: string): Promise<PrismaClient> {
  const client = new PrismaClient({ adapter: new PrismaBetterSqlite3({ url: file, timeout, fileMustExist: true }) });
  await client.$queryRawUnsafe(`PRAGMA ${pragma}`);
  return client;
}

export async function openSqlite(file: string, patienceMs = 15_000): Promise<Connection> {
  try {
    migrate(file);
  } catch (error) {
    throw error instanceof Sqlite.SqliteError ? new InputError(`Cannot open ${file}: ${error.message}.`) : error;
  }
  const read = await connect(file, 5_000, 'query_only = ON');
  const gate = new WriteGate(() => connect(file, WRITER_BLOCKS_MS, 'synchronous = FULL'), patienceMs);
  return {
    read,
    write: (job) => gate.write(job),
    async close() {
      await gate.close();
      await read.$disconnect();
    },
  };
}
