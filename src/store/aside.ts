/** Dealing and grading are half of a server's work, so it does them on a second thread. */
import { Worker } from 'node:worker_threads';
import { batches } from '../text/lists.ts';
import { Slots } from '../text/slots.ts';
import type { Order, Outcome, TASKS } from './aside-tasks.ts';

type Tasks = typeof TASKS;

/** Each message wakes a thread, so orders that come together travel together. Few, so that the first does not wait long. */
const ORDERS_AT_A_TIME = 8;

export class Aside {
  /** Results are matched by number and not by order, so that a lost one cannot give anyone another's grade. */
  private readonly waiting = new Slots<(result: unknown) => void>();
  private readonly unsent: Order[] = [];
  private worker: Worker | undefined = this.start();

  /** Undefined if the task or the thread failed. The caller then does the work itself, and so meets any error. */
  run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<ReturnType<Tasks[Name]> | undefined> {
    return new Promise((resolve) => {
      const id = this.waiting.add(resolve as (result: unknown) => void);
      if (this.unsent.push({ id, name, input }) === 1) process.nextTick(() => this.send());
    });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private send(): void {
    for (const orders of batches(this.unsent.splice(0), ORDERS_AT_A_TIME)) {
      try {
        (this.worker ??= this.start()).postMessage(orders);
      } catch {
        this.tell(orders);
      }
    }
  }

  private tell(outcomes: readonly Outcome[]): void {
    for (const { id, result } of outcomes) this.waiting.take(id)?.(result);
  }

  private start(): Worker {
    const resourceLimits = { maxYoungGenerationSizeMb: 48 };
    return new Worker(new URL('aside-tasks.js', import.meta.url), { resourceLimits })
      .on('message', (outcomes: Outcome[]) => this.tell(outcomes))
      .on('error', () => undefined)
      .on('exit', () => {
        this.worker = undefined;
        // Their numbers are about to be free, and so must not reach the next thread.
        this.unsent.length = 0;
        for (const tell of this.waiting.takeAll()) tell(undefined);
      });
  }
}
