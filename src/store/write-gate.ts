/**
 * Every write to SQLite passes here, on a connection of its own. Prisma's adapter has a single connection, so a write
 * made beside someone else's open transaction would join it, report success, and vanish if that one rolled back.
 * The writes that are waiting are committed as one group, with one flush to disk.
 */
import { setImmediate, setTimeout } from 'node:timers/promises';
import { NotSaved, type Client, type Job } from './client.ts';
import { Prisma, type PrismaClient } from './generated/sqlite/client.ts';

const GROUP_SIZE = 64;
const PAUSE_MS = 25;
/** A roster or a restore is one job, and may take long. */
const TRANSACTION_MS = 600_000;

interface Waiting {
  /** Runs the job, and returns what tells its caller. That is called only after the commit. */
  run(tx: Client): Promise<() => void>;
  fail(error: unknown): void;
}

/** Whether the database itself failed, and not what the job asked of it. */
function isOutage(error: unknown): boolean {
  return error instanceof Error && /SQLITE_(FULL|IOERR|READONLY)|disk is full|disk I\/O|readonly/.test(error.message);
}

function isBusy(error: unknown): boolean {
  if (error instanceof Prisma.PrismaClientKnownRequestError && error.code === 'P1008') return true;
  return error instanceof Error && /SQLITE_BUSY|database is locked|SocketTimeout|timed out/.test(error.message);
}

export class WriteGate {
  private readonly queue: Waiting[] = [];
  private readonly connect: () => Promise<PrismaClient>;
  private readonly patienceMs: number;
  private writer: PrismaClient | undefined;
  private draining: Promise<void> | undefined;

  /** `patienceMs` is how long to wait for another process's write. */
  constructor(connect: () => Promise<PrismaClient>, patienceMs: number) {
    this.connect = connect;
    this.patienceMs = patienceMs;
  }

  write<T>(job: Job<T>): Promise<T> {
    return new Promise((resolve, fail) => {
      const run = async (tx: Client): Promise<() => void> => {
        const result = await job(tx);
        return () => resolve(result);
      };
      this.queue.push({ run, fail });
      this.draining ??= this.drain();
    });
  }

  async close(): Promise<void> {
    await this.draining;
    await this.disconnect();
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) {
      // The requests that have already arrived get to join this group.
      await setImmediate();
      await this.commitPatiently(this.queue.splice(0, GROUP_SIZE));
    }
    this.draining = undefined;
  }

  private async commitPatiently(group: readonly Waiting[]): Promise<void> {
    for (const giveUpAt = performance.now() + this.patienceMs; ; await setTimeout(PAUSE_MS)) {
      try {
        for (const tell of await this.commit(group)) tell();
        return;
      } catch (error) {
        // After a failed commit the adapter may still be inside that transaction, and would lose later writes.
        await this.disconnect();
        if (isBusy(error) && performance.now() < giveUpAt) continue;
        for (const waiting of group) waiting.fail(new NotSaved(error));
        return;
      }
    }
  }

  private async commit(group: readonly Waiting[]): Promise<(() => void)[]> {
    this.writer ??= await this.connect();
    return this.writer.$transaction(
      async (tx) => {
        // The adapter's BEGIN takes no lock. Writing first does, so no job reads what another process then changes.
        await tx.$executeRaw`DELETE FROM "Setting" WHERE 0`;
        const outcomes: (() => void)[] = [];
        for (const waiting of group) {
          await tx.$executeRaw`SAVEPOINT job`;
          try {
            outcomes.push(await waiting.run(tx));
          } catch (error) {
            if (isOutage(error)) throw error;
            await tx.$executeRaw`ROLLBACK TO job`;
            outcomes.push(() => waiting.fail(error));
          }
        }
        return outcomes;
      },
      { timeout: TRANSACTION_MS, maxWait: TRANSACTION_MS },
    );
  }

  private async disconnect(): Promise<void> {
    const { writer } = this;
    this.writer = undefined;
    await writer?.$disconnect().catch(() => undefined);
  }
}
