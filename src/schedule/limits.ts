import { InputError, type Place } from '../text/input-error.ts';

/** Far above anything done by hand. Input past a limit is refused before the rest is read. */
export const LIMITS = {
  characters: 100_000,
  lines: 10_000,
  operations: 2_000,
  transactions: 100,
  nameLength: 64,
  expressionLength: 200,
  treeNodes: 1_000,
  treeDepth: 20,
} as const;

export function tooMany(what: 'characters' | 'lines' | 'operations' | 'transactions', place?: Place): InputError {
  return new InputError(`A schedule is limited to ${LIMITS[what]} ${what}.`, place);
}
