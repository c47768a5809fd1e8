import { printExpression } from './expression.ts';
import type { Operation, Schedule } from './operation.ts';

const VERBS = {
  read: 'r',
  write: 'w',
  increment: 'inc',
  copy: 'copy',
  unlock: 'U',
  begin: 'b',
  commit: 'c',
  abort: 'a',
};

function verbOf(operation: Operation): string {
  return operation.type === 'lock' ? operation.mode : VERBS[operation.type];
}

function bracketsOf(operation: Operation): string {
  if (operation.type === 'copy') return `(${operation.source},${operation.item})`;
  if (operation.type === 'write' && operation.value)
    return `(${operation.item} := ${printExpression(operation.value)})`;
  return 'item' in operation ? `(${operation.item})` : '';
}

/** Canonical notation: `r1(A)`, `X2(B)`, `c1`. */
export function printOperation(operation: Operation): string {
  return verbOf(operation) + operation.transaction.slice(1) + bracketsOf(operation);
}

export function printSchedule(schedule: Schedule): string {
  return schedule.map(printOperation).join(' ');
}

/** For a time grid, whose column already names the transaction: `r(A)`, `commit`. */
export function printInGrid(operation: Operation): string {
  return 'item' in operation ? verbOf(operation) + bracketsOf(operation) : operation.type;
}
