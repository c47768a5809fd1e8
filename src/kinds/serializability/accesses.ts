/** What the kinds that ask about a schedule's accesses accept, and say of it. */
import { z } from 'zod';
import { showsLocks, transactionsOf, type Schedule } from '../../schedule/operation.ts';
import { conflictsOf, survivorsOf } from '../../solver/classes/conflicts.ts';
import { InputError } from '../../text/input-error.ts';
import { agree, list } from '../../text/words.ts';
import { allRules, scheduleText } from '../schemas.ts';
import { stepLabel } from './wording.ts';

export const scheduleProblem = z.strictObject({ schedule: scheduleText, rules: allRules });

export type ScheduleProblem = z.infer<typeof scheduleProblem>;

export function checkHasConflict(schedule: Schedule): void {
  if (conflictsOf(schedule).length === 0) {
    throw new InputError(
      'No two operations conflict, so every order would be right. Let two transactions that do not abort share an item that one of them writes.',
    );
  }
}

export function checkNoIncrements(schedule: Schedule): void {
  const step = schedule.findIndex(({ type }) => type === 'increment');
  if (step >= 0) {
    throw new InputError(
      `${stepLabel(schedule, step)}, is an increment, but this kind asks for the one write that each read sees. Write it as a read and a write.`,
    );
  }
}

export function notationConventions(schedule: Schedule): string[] {
  const has = (type: string): boolean => schedule.some((operation) => operation.type === type);
  return [
    ...(has('increment')
      ? ['inc(A) adds a constant to A in one indivisible step, and does not tell its transaction the value.']
      : []),
    ...(has('copy') ? ['copy(A,B) reads A and writes B in one step.'] : []),
  ];
}

export function serializabilityConventions(schedule: Schedule): string[] {
  const survivors = survivorsOf(schedule);
  const aborted = transactionsOf(schedule).filter((transaction) => !survivors.includes(transaction));
  return [
    ...notationConventions(schedule),
    aborted.length === 0
      ? 'Every transaction counts, whether or not its commit is shown.'
      : `${list(aborted)} ${agree(aborted, 'aborts: leave it', 'abort: leave them')} out altogether. Every other transaction counts.`,
    ...(showsLocks(schedule) ? ['Judge the accesses in the order shown. Locks and unlocks play no part.'] : []),
  ];
}
