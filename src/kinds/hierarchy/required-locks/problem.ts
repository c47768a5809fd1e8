import { z } from 'zod';
import type { LockSet, TreeMode } from '../../../solver/hierarchy/required-locks.ts';
import { allRules } from '../../schemas.ts';
import { hierarchyShape } from '../trees.ts';

export const problemSchema = z.strictObject({
  ...hierarchyShape,
  read: z.array(z.string()),
  write: z.array(z.string()),
  rules: allRules,
});

export type Problem = z.infer<typeof problemSchema>;

export interface Answer {
  locks: Record<string, TreeMode>;
}

export function answerFrom(locks: Iterable<readonly [string, TreeMode]>): Answer {
  return { locks: Object.fromEntries(locks) };
}

export function locksIn({ locks = {} }: Partial<Answer>): LockSet {
  return new Map(Object.entries(locks));
}
