/** Dealing and grading are a third of a server's work, so it does them on a second thread. */
import { Worker } from 'node:worker_threads';
import { Slots } from '../text/slots.ts';
import type { TASKS } from './aside-tasks.ts';

type Tasks = typeof TASKS;

export class Aside {
  /** Results are matched by number and not by order, so that a lost one cannot give anyone another's grade. */
  private readonly waiting = new Slots<(result: unknown) => void>();
  private worker: Worker | undefined = this.start();

  /** Undefined if the task or the thread failed. The caller then does the work itself, and so meets any error. */
  run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<ReturnType<Tasks[Name]> | undefined> {
    return new Promise((resolve) => {
      const id = this.waiting.add(resolve as (result: unknown) => void);
      (this.worker ??= this.start()).postMessage({ id, name, input });
    });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    const resourceLimits = { maxYoungGenerationSizeMb: 48 };
    return new Worker(new URL('aside-tasks.js', import.meta.url), { resourceLimits })
      .on('message', ({ id, result }: { id: number; result?: unknown }) => this.waiting.take(id)?.(result))
      .on('error', () => undefined)
      .on('exit', () => {
        this.worker = undefined;
        for (const tell of this.waiting.takeAll()) tell(undefined);
      });
  }
}
