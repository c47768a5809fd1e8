/** The thread that `aside.ts` starts. Its tasks are pure, and take and give plain data. */
import { parentPort } from 'node:worker_threads';
import type { Answer } from '../kinds/fields/field.ts';
import { markOf, type Marked } from './submissions.ts';
import { dealStored, openKept, type Kept } from './variants.ts';

export const TASKS = {
  deal: dealStored,
  mark: ({ stored, answer }: { stored: Kept; answer: Answer }): Marked => markOf(openKept(stored), answer),
};

parentPort?.on('message', ({ name, input }: { name: keyof typeof TASKS; input: never }) => {
  try {
    parentPort?.postMessage(TASKS[name](input));
  } catch {
    parentPort?.postMessage(undefined);
  }
});
