/** The thread that `aside.ts` starts. Its tasks are pure, and take and give plain data. */
import { parentPort } from 'node:worker_threads';
import { judge } from './judge.ts';
import { dealStored } from './variants.ts';

export const TASKS = { deal: dealStored, judge };

export interface Order {
  id: number;
  name: keyof typeof TASKS;
  input: unknown;
}

export interface Outcome {
  id: number;
  /** Absent if the task failed. */
  result?: unknown;
}

function carryOut({ id, name, input }: Order): Outcome {
  try {
    return { id, result: TASKS[name](input as never) };
  } catch {
    return { id };
  }
}

parentPort?.on('message', (orders: Order[]) => parentPort?.postMessage(orders.map(carryOut)));
