import { z } from 'zod';
import type { Transaction } from '../../../schedule/operation.ts';
import type { Edge } from '../../../solver/graph.ts';
import type { LockManager } from '../../../solver/locking/lock-manager.ts';
import { simulate } from '../../../solver/locking/simulate.ts';
import { allRules, scheduleText } from '../../schemas.ts';

export const problemSchema = z.strictObject({ schedule: scheduleText, rules: allRules });

export type Problem = z.infer<typeof problemSchema>;

export interface Answer {
  edges: Edge[];
  deadlocked: Transaction[];
}

export function solve(problem: Problem, manager?: LockManager): Answer {
  const { waitsFor, deadlocked } = simulate(problem, manager);
  return { edges: waitsFor, deadlocked };
}
