import { list } from '../../../text/words.ts';
import { optionsOf, YES_NO, type CellInput, type Field } from '../../fields/field.ts';
import type { TableFigure } from '../../figures.ts';
import type { Asked } from '../../kind.ts';
import { describeEffects } from './explain.ts';
import { axesOf, MODE_COLUMN, usesAction, usesCopies, usesMode, type Party } from './matrix.ts';
import type { Answer, Problem } from './problem.ts';
import { TASKS } from './tasks.ts';

export const CORNER = 'Held \\ requested';

function wording(problem: Problem): Pick<Asked<Answer>, 'statement' | 'conventions'> {
  const { rows, columns } = axesOf(problem);
  const names = (parties: readonly Party[]): string => list(parties.map(({ name }) => name));
  switch (problem.form) {
    case 'operations':
      return {
        statement: [
          `A system keeps a record for each ${problem.record}, and offers only the operations below on it. Each operation has a lock mode of its own, which a transaction takes on the whole record before it runs that operation.`,
          'Two modes are to be compatible exactly if their operations commute: run on the same record in either order, they always read the same values and leave the same values.',
          'Complete the compatibility matrix.',
        ],
        conventions: [
          'Each call brings its own numbers, which may be any, so two calls of one operation need not do the same.',
          'An operation runs as one indivisible step. It shows its caller only the fields that it is said to read.',
        ],
      };
    case 'accesses':
      return {
        statement: [
          'One transaction has run the operation of a row, and still holds its locks. Another now wants to run the operation of a column. The two are compatible, so that the second can run at once, exactly if they do not conflict.',
          'Complete the compatibility matrix.',
        ],
        conventions: [
          'r reads an item, and w overwrites it. Different names are different items.',
          ...(usesAction(problem, 'increment') ? ['inc adds an amount to an item, and does not show its value.'] : []),
          ...(usesCopies(problem)
            ? ['A copy counts as a read of its first item and a write of its second, whatever the values are.']
            : []),
        ],
      };
    case 'modes':
      return {
        statement: [
          'One transaction holds a lock in the mode of a row. Another asks for a lock on the same thing in the mode of a column, and nobody else holds it or waits for it.',
          'Complete the compatibility matrix.',
        ],
        conventions: [
          ...(usesMode(problem, 'I')
            ? ['I is an increment lock: its holder may add to the item, but not see it.']
            : []),
          ...(usesMode(problem, 'L') ? ['L is a plain lock, under which its holder may read and write.'] : []),
        ],
      };
    case 'tasks': {
      const { subject, modes, conventions } = TASKS[problem.family];
      return {
        statement: [
          `The transactions below work on ${subject}, under a lock manager with the modes ${list(modes)}.`,
          `For each of ${names(rows)}, give the mode in which it locks ${subject}. Then suppose that it alone holds a lock there, and say for each of ${names(columns)} whether that one's request would be granted at once.`,
        ],
        conventions: [...conventions, 'Take each cell by itself: only those two transactions are running.'],
      };
    }
  }
}

/** What the operations or the transactions do. The other forms need no figure. */
export function givenFigures(problem: Problem): TableFigure[] {
  const { rows, columns } = axesOf(problem);
  if (problem.form === 'tasks') {
    const lines = [...rows, ...columns].map(({ name, does = '' }) => [name, does]);
    return [{ type: 'table', caption: 'Transactions', columns: ['Transaction', 'What it does'], rows: lines }];
  }
  if (problem.form !== 'operations') return [];
  const lines = rows.map(({ name, effects, commutesWith = [] }) => [
    name,
    describeEffects(effects) + (commutesWith.length > 0 ? `; is known to commute with ${list(commutesWith)}` : ''),
  ]);
  return [{ type: 'table', caption: 'Operations', columns: ['Operation', 'What it does'], rows: lines }];
}

function matrixField(problem: Problem): Field {
  const { rows, columns } = axesOf(problem);
  const asked = columns.map(({ name }): { key: string; label: string; input: CellInput } => ({
    key: name,
    label: name,
    input: YES_NO,
  }));
  if (problem.form === 'tasks') {
    const options = optionsOf(TASKS[problem.family].modes);
    asked.unshift({ key: MODE_COLUMN, label: 'Its mode', input: { type: 'choice', options } });
  }
  return {
    type: 'table',
    label: problem.form === 'tasks' ? 'Is the request granted at once?' : 'Are the two compatible?',
    help: 'Each row counts the same, and earns its marks only if all of it is right.',
    corner: CORNER,
    columns: asked.map(({ key, label }) => ({ key, label })),
    rows: rows.map(({ name }) => ({ key: name, label: name, cells: asked.map(({ input }) => input) })),
  };
}

export function ask(problem: Problem): Asked<Answer> {
  return {
    ...wording(problem),
    rules: usesMode(problem, 'UPD') ? ['updateLock'] : [],
    figures: givenFigures(problem),
    fields: { matrix: matrixField(problem) },
  };
}
