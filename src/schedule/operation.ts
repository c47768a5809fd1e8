import { unique } from '../text/lists.ts';
import type { Expression } from './expression.ts';

/** Written as in the lecture: `T1`. */
export type Transaction = string;

export const LOCK_MODES = ['IS', 'IX', 'S', 'SIX', 'UPD', 'I', 'X', 'L'] as const;
export type LockMode = (typeof LOCK_MODES)[number];

export type Access =
  | { type: 'read' | 'increment'; transaction: Transaction; item: string }
  | { type: 'write'; transaction: Transaction; item: string; value?: Expression }
  | { type: 'copy'; transaction: Transaction; source: string; item: string };

export interface Lock {
  type: 'lock';
  transaction: Transaction;
  item: string;
  mode: LockMode;
}

export interface Unlock {
  type: 'unlock';
  transaction: Transaction;
  item: string;
}

export interface Boundary {
  type: 'begin' | 'commit' | 'abort';
  transaction: Transaction;
}

export type Operation = Access | Lock | Unlock | Boundary;
export type Schedule = readonly Operation[];

/** What an access does to one item. */
export interface Touch {
  action: 'read' | 'write' | 'increment';
  item: string;
}

export function isAccess(operation: Operation): operation is Access {
  const { type } = operation;
  return type === 'read' || type === 'write' || type === 'increment' || type === 'copy';
}

export function isEnd(operation: Operation): operation is Boundary & { type: 'commit' | 'abort' } {
  return operation.type === 'commit' || operation.type === 'abort';
}

export function touchesOf(operation: Operation): Touch[] {
  if (!isAccess(operation)) return [];
  if (operation.type !== 'copy') return [{ action: operation.type, item: operation.item }];
  return [
    { action: 'read', item: operation.source },
    { action: 'write', item: operation.item },
  ];
}

export function showsLocks(schedule: Schedule): boolean {
  return schedule.some(({ type }) => type === 'lock' || type === 'unlock');
}

/** By number, so that T2 comes before T10. */
export function compareTransactions(a: Transaction, b: Transaction): number {
  return a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);
}

export function sortTransactions(transactions: Iterable<Transaction>): Transaction[] {
  return unique(transactions).sort(compareTransactions);
}

/** Oldest first: in the order of their first operations. */
export function transactionsByAge(schedule: Schedule): Transaction[] {
  return unique(schedule.map(({ transaction }) => transaction));
}

export function transactionsOf(schedule: Schedule): Transaction[] {
  return transactionsByAge(schedule).sort(compareTransactions);
}

/** In the order in which they first appear. */
export function itemsOf(schedule: Schedule): string[] {
  const items = new Set<string>();
  for (const operation of schedule) {
    if (operation.type === 'copy') items.add(operation.source);
    if ('item' in operation) items.add(operation.item);
  }
  return [...items];
}

export function operationsOf(schedule: Schedule, transaction: Transaction): Operation[] {
  return schedule.filter((operation) => operation.transaction === transaction);
}
