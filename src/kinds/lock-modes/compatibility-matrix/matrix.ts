/** Every form of the problem as rows and columns, and the matrix that follows. */
import { touchesOf, type LockMode } from '../../../schedule/operation.ts';
import { printInGrid } from '../../../schedule/print.ts';
import { ACTIONS, firstClash, type Action, type Conflicting, type Effect } from '../../../solver/commutativity.ts';
import { compatible } from '../../../solver/modes.ts';
import type { Rules } from '../../../solver/rules.ts';
import { own } from '../../../text/lists.ts';
import { yesNo } from '../../fields/field.ts';
import { LISTED_AS, type Answer, type InventedOperation, type Problem, type Task } from './problem.ts';

/** A row or a column: a lock in a known mode, or an operation whose lock follows from its effects. */
export interface Party {
  name: string;
  mode?: LockMode;
  does?: string;
  effects: readonly Effect[];
  commutesWith?: readonly string[] | undefined;
}

export interface Axes {
  rows: Party[];
  columns: Party[];
}

/** The decisions that a misconception may replace. */
export interface Beliefs {
  conflict?: Conflicting;
  effectsOf?: (party: Party) => readonly Effect[];
  admits?: (held: LockMode, requested: LockMode, rules: Rules) => boolean;
  takes?: (needed: LockMode) => LockMode;
}

export const MODE_COLUMN = 'mode';

function fromOperation(operation: InventedOperation): Party {
  const effects = ACTIONS.flatMap((action) => (operation[LISTED_AS[action]] ?? []).map((item) => ({ action, item })));
  return { name: operation.name, effects, commutesWith: operation.commutesWith };
}

export function axesOf(problem: Problem): Axes {
  const square = (parties: Party[]): Axes => ({ rows: parties, columns: parties });
  const numbered = (tasks: readonly Task[], first: number): Party[] =>
    tasks.map((task, index) => ({ ...task, name: `T${first + index}`, effects: [] }));
  switch (problem.form) {
    case 'operations':
      return square(problem.operations.map(fromOperation));
    case 'accesses':
      return square(problem.accesses.map((access) => ({ name: printInGrid(access), effects: touchesOf(access) })));
    case 'modes':
      return square(problem.modes.map((mode) => ({ name: mode, mode, effects: [] })));
    case 'tasks':
      return { rows: numbered(problem.held, 1), columns: numbered(problem.requested, problem.held.length + 1) };
  }
}

export function usesMode(problem: Problem, mode: LockMode): boolean {
  const { rows, columns } = axesOf(problem);
  return [...rows, ...columns].some((party) => party.mode === mode);
}

export function usesAction(problem: Problem, action: Action): boolean {
  return axesOf(problem).rows.some(({ effects }) => effects.some((effect) => effect.action === action));
}

export function usesCopies(problem: Problem): boolean {
  return problem.form === 'accesses' && problem.accesses.some(({ type }) => type === 'copy');
}

export function declaredToCommute(a: Party, b: Party): boolean {
  return a.commutesWith?.includes(b.name) === true || b.commutesWith?.includes(a.name) === true;
}

export function isCompatible(row: Party, column: Party, rules: Rules, beliefs: Beliefs = {}): boolean {
  const taken = (mode: LockMode): LockMode => beliefs.takes?.(mode) ?? mode;
  const effects = (party: Party): readonly Effect[] => beliefs.effectsOf?.(party) ?? party.effects;
  if (row.mode && column.mode) return (beliefs.admits ?? compatible)(taken(row.mode), taken(column.mode), rules);
  return declaredToCommute(row, column) || !firstClash(effects(row), effects(column), beliefs.conflict);
}

export function solve(problem: Problem, beliefs: Beliefs = {}): Answer {
  const { rows, columns } = axesOf(problem);
  const cellsOf = (row: Party): Answer['matrix'][string] => ({
    ...(problem.form === 'tasks' && row.mode && { [MODE_COLUMN]: beliefs.takes?.(row.mode) ?? row.mode }),
    ...Object.fromEntries(
      columns.map((column) => [column.name, yesNo(isCompatible(row, column, problem.rules, beliefs))]),
    ),
  });
  return { matrix: Object.fromEntries(rows.map((row) => [row.name, cellsOf(row)])) };
}

export function cellOf({ matrix }: Partial<Answer>, row: Party, column: string): string | undefined {
  return own(own(matrix, row.name), column);
}
