/** The thread that `aside.ts` starts. Its tasks are pure, and take and give plain data. */
import { parentPort } from 'node:worker_threads';
import { judge } from './judge.ts';
import { dealStored } from './variants.ts';

export const TASKS = { deal: dealStored, judge };

parentPort?.on('message', ({ id, name, input }: { id: number; name: keyof typeof TASKS; input: never }) => {
  try {
    parentPort?.postMessage({ id, result: TASKS[name](input) });
  } catch {
    parentPort?.postMessage({ id });
  }
});
