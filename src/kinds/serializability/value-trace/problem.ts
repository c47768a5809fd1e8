import { z } from 'zod';
import { itemsOf, type Transaction } from '../../../schedule/operation.ts';
import { executionOrder } from '../../../solver/execution-order.ts';
import {
  firstDifference,
  LARGEST_VALUE,
  runValues,
  serialRuns,
  type Database,
  type Run,
  type Values,
} from '../../../solver/values.ts';
import { own, range } from '../../../text/lists.ts';
import { forLatest } from '../../../text/recent.ts';
import type { YesNo } from '../../fields/field.ts';
import { allRules, scheduleText } from '../../schemas.ts';

export const initialValues = z.record(z.string(), z.int().min(-LARGEST_VALUE).max(LARGEST_VALUE));

export const problemSchema = z.strictObject({
  schedule: scheduleText,
  initial: initialValues,
  locking: z.boolean(),
  rules: allRules,
});

export type Problem = z.infer<typeof problemSchema>;

export interface Answer {
  /** By the read's step from 1. */
  reads?: Record<string, number>;
  /** By item. */
  final: Record<string, number>;
  sameAsSerial: YesNo;
  order?: Transaction[];
}

export function initialOf({ initial }: Problem): Values {
  return new Map(Object.entries(initial));
}

export function sortedItems({ schedule }: Problem): string[] {
  return itemsOf(schedule).sort();
}

export function stepsOf(problem: Problem): number[] {
  return problem.locking ? executionOrder(problem) : range(problem.schedule.length);
}

export function runOf(problem: Problem, database?: Database): Run {
  return runValues(problem.schedule, initialOf(problem), stepsOf(problem), database);
}

export const serialRunsOf = forLatest((problem: Problem) => [...serialRuns(problem.schedule, initialOf(problem))]);

/** A serial order that gives the values of `run`. */
export function orderGiving(problem: Problem, run: Run): Transaction[] | undefined {
  return serialRunsOf(problem).find((serial) => !firstDifference(run, serial.run))?.order;
}

export function answerFrom(problem: Problem, run: Run): Answer {
  const order = orderGiving(problem, run);
  return {
    ...(run.reads.size > 0 && { reads: Object.fromEntries([...run.reads].map(([step, value]) => [step + 1, value])) }),
    final: Object.fromEntries(run.final),
    ...(order ? { sameAsSerial: 'yes', order } : { sameAsSerial: 'no' }),
  };
}

/** What was answered for a read, by its step, or for an item's final value. */
export function givenValue(answer: Partial<Answer> | undefined, at: number | string): number | undefined {
  return typeof at === 'number' ? own(answer?.reads, String(at + 1)) : own(answer?.final, at);
}

export function hasValuesOf(run: Run, answer: Partial<Answer>): boolean {
  return [...run.reads, ...run.final].every(([at, value]) => givenValue(answer, at) === value);
}
