import { z } from 'zod';
import { checkSteps } from '../../../solver/hierarchy/check-steps.ts';
import type { Breach } from '../../../solver/hierarchy/protocol.ts';
import { unique } from '../../../text/lists.ts';
import { forLatest } from '../../../text/recent.ts';
import { allRules, scheduleText } from '../../schemas.ts';
import { hierarchyShape } from '../trees.ts';

export const problemSchema = z.strictObject({ ...hierarchyShape, schedule: scheduleText, rules: allRules });

export type Problem = z.infer<typeof problemSchema>;

export const stepsOf = forLatest(({ tree, schedule, rules }: Problem) => checkSteps(tree, schedule, rules));

/** What a student can say of a step. */
export const FAULT_LABELS = {
  ancestors: 'Not allowed by its locks above',
  leaf: 'Wrong mode for a leaf',
  conflict: "Conflicts with another's lock",
  'two-phase': 'Lock after an unlock',
  'release-order': 'Released before a lock below',
  'no-lock': 'Access not covered',
} as const;

export type Fault = keyof typeof FAULT_LABELS;

export interface Answer {
  /** By step, from 1. A step that breaks no rule is absent. */
  faults: Record<string, Fault>;
}

/** Courses divide up the rules about ancestors differently, so the student need not tell them apart. */
export function faultsOf(breaches: readonly Breach[]): Fault[] {
  return unique(breaches.map(({ rule }) => (rule in FAULT_LABELS ? (rule as Fault) : 'ancestors')));
}

export function answerFrom(steps: readonly (readonly Breach[])[]): Answer {
  const entries = steps.flatMap((breaches, step) =>
    faultsOf(breaches.slice(0, 1)).map((fault) => [step + 1, fault] as const),
  );
  return { faults: Object.fromEntries(entries) };
}

/** A step that breaks several rules may be given any of them. */
export function agrees(given: Fault | undefined, breaches: readonly Breach[]): boolean {
  return given === undefined ? breaches.length === 0 : faultsOf(breaches).includes(given);
}
