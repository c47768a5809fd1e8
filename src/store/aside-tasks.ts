/** The thread that `aside.ts` starts. Its tasks are pure, and take and give plain data. */
import { parentPort } from 'node:worker_threads';
import { judge } from './judge.ts';
import { dealStored } from './variants.ts';

export const TASKS = { deal: dealStored, judge };

parentPort?.on('message', ({ name, input }: { name: keyof typeof TASKS; input: never }) => {
  try {
    parentPort?.postMessage(TASKS[name](input));
  } catch {
    parentPort?.postMessage(undefined);
  }
});
