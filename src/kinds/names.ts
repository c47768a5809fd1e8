import type { Transaction } from '../schedule/operation.ts';
import { range } from '../text/lists.ts';

export function transactionNames(amount: number): Transaction[] {
  return range(amount).map((index) => `T${index + 1}`);
}

/** Letters that no one can take for a lock mode. */
export function itemNames(amount: number): string[] {
  return ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'J', 'K'].slice(0, amount);
}
