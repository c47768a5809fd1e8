import type { Transaction } from '../../schedule/operation.ts';

export type IsOlder = (a: Transaction, b: Transaction) => boolean;

/** Says who must abort when `requester` would wait for `blockers`. */
export type Policy = (requester: Transaction, blockers: readonly Transaction[], isOlder: IsOlder) => Transaction[];

/** Wait-die lets only the old wait for the young, so no cycle can form. */
const waitDie: Policy = (requester, blockers, isOlder) =>
  blockers.some((blocker) => isOlder(blocker, requester)) ? [requester] : [];

/** Wound-wait lets only the young wait for the old. */
const woundWait: Policy = (requester, blockers, isOlder) => blockers.filter((blocker) => isOlder(requester, blocker));

/** Detection lets everyone wait, and leaves the cycles to be found. */
const detect: Policy = () => [];

export const POLICY_NAMES = ['detect', 'wait-die', 'wound-wait'] as const;
export type PolicyName = (typeof POLICY_NAMES)[number];

export const POLICIES: Readonly<Record<PolicyName, Policy>> = { detect, 'wait-die': waitDie, 'wound-wait': woundWait };
