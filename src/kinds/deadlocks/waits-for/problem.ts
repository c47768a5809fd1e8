import { z } from 'zod';
import type { Transaction } from '../../../schedule/operation.ts';
import type { Edge } from '../../../solver/graph.ts';
import type { Summary } from '../../../solver/locking/simulate.ts';
import { allRules, scheduleText } from '../../schemas.ts';

export const problemSchema = z.strictObject({ schedule: scheduleText, rules: allRules });

export type Problem = z.infer<typeof problemSchema>;

export interface Answer {
  edges: Edge[];
  deadlocked: Transaction[];
}

export function answerFrom({ waitsFor, deadlocked }: Summary): Answer {
  return { edges: waitsFor, deadlocked };
}
