import { z } from 'zod';
import type { Transaction } from '../../../schedule/operation.ts';
import type { Edge } from '../../../solver/graph.ts';
import { LockManager } from '../../../solver/locking/lock-manager.ts';
import { simulate } from '../../../solver/locking/simulate.ts';
import { forLatest } from '../../../text/recent.ts';
import { allRules, scheduleText } from '../../schemas.ts';

export const problemSchema = z.strictObject({ schedule: scheduleText, rules: allRules });

export type Problem = z.infer<typeof problemSchema>;

export interface Answer {
  edges: Edge[];
  deadlocked: Transaction[];
}

export const runOf = forLatest((problem: Problem) => {
  const manager = new LockManager(problem);
  return { ...simulate(problem, manager), table: manager.table };
});

export function solve(problem: Problem, manager?: LockManager): Answer {
  const { waitsFor, deadlocked } = manager ? simulate(problem, manager) : runOf(problem);
  return { edges: waitsFor, deadlocked };
}
