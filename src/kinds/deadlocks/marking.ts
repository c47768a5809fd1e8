/** The ways of marking that the kinds of this topic share. */
import type { Transaction } from '../../schedule/operation.ts';
import { Fraction } from '../../text/fraction.ts';
import { sure } from '../../text/lists.ts';
import { allOrNothing, FULL, type Marked } from '../marks.ts';

/** A conclusion could be guessed, so it counts only if the work that it follows from is at least half right. */
export function withEvidence(conclusion: Marked, evidence: Marked, what: string): Marked {
  if (evidence.earned.compare(0.5) >= 0 || conclusion.earned.equals(0)) return conclusion;
  return allOrNothing(...conclusion.reasons, `This counts only with at least half of the marks for ${what}.`);
}

/** Earns the share of the order that comes before its first fault. `why` says when a transaction commits. */
export function markCommitOrder(
  key: readonly Transaction[],
  given: readonly Transaction[] | undefined,
  why: (transaction: Transaction) => string,
): Marked {
  const order = `The order is ${key.join(', ')}.`;
  if (given === undefined) return allOrNothing(`You left this blank. ${order}`);
  const fault = key.findIndex((transaction, index) => given[index] !== transaction);
  if (fault === -1) return FULL;
  const [right, theirs] = [sure(key[fault]), sure(given[fault])];
  return {
    earned: Fraction.of(fault, key.length),
    reasons: [`${right} commits before ${theirs}. ${why(right)} ${why(theirs)} ${order}`],
  };
}
