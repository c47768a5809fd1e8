/** Dealing and grading are a third of a server's work, so it does them on a second thread. */
import { Worker } from 'node:worker_threads';
import type { TASKS } from './aside-tasks.ts';

type Tasks = typeof TASKS;

export class Aside {
  /** The thread answers in the order in which it is asked. */
  private readonly waiting: ((result: unknown) => void)[] = [];
  private worker: Worker | undefined = this.start();

  /** Undefined if the task or the thread failed. The caller then does the work itself, and so meets any error. */
  run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<ReturnType<Tasks[Name]> | undefined> {
    (this.worker ??= this.start()).postMessage({ name, input });
    return new Promise((resolve) => this.waiting.push(resolve as (result: unknown) => void));
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    const resourceLimits = { maxYoungGenerationSizeMb: 12 };
    return new Worker(new URL('aside-tasks.js', import.meta.url), { resourceLimits })
      .on('message', (result) => this.waiting.shift()?.(result))
      .on('error', () => undefined)
      .on('exit', () => {
        this.worker = undefined;
        for (const tell of this.waiting.splice(0)) tell(undefined);
      });
  }
}
