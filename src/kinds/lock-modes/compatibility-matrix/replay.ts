import { capitalize, list } from '../../../text/words.ts';
import type { Frame, TableFigure } from '../../figures.ts';
import { CORNER, givenFigures } from './ask.ts';
import { describeEffects, explainCell, explainMode, MEANINGS } from './explain.ts';
import { axesOf, cellOf, MODE_COLUMN, solve, usesMode, type Party } from './matrix.ts';
import type { Answer, Problem } from './problem.ts';

function opening(problem: Problem, symmetric: boolean): string {
  const { rows } = axesOf(problem);
  if (problem.form === 'tasks') return 'First find the mode that each transaction needs, then compare the modes.';
  const facts = rows.map(({ name, mode, effects }) =>
    mode ? `${name} is for ${MEANINGS[mode]}` : `${name} ${describeEffects(effects)}`,
  );
  const mirror = symmetric ? ' A conflict goes both ways, so each pair settles its mirror image too.' : '';
  return `Start from what each one does: ${facts.join('; ')}.${mirror}`;
}

export function replay(problem: Problem, answer?: Partial<Answer>): Frame[] {
  const { rows, columns } = axesOf(problem);
  const key = solve(problem);
  const described = problem.form === 'tasks';
  const symmetric = !described && !(usesMode(problem, 'UPD') && problem.rules.updateLock === 'asymmetric');
  const keys = [...(described ? [MODE_COLUMN] : []), ...columns.map(({ name }) => name)];
  const settled = new Set<string>();
  const settle = (row: Party, column: string): unknown => settled.add(`${row.name} ${column}`);

  function cellText(row: Party, column: string): string {
    if (!settled.has(`${row.name} ${column}`)) return '';
    const right = cellOf(key, row, column) ?? '';
    const given = answer ? (cellOf(answer, row, column) ?? 'blank') : right;
    return capitalize(right) + (given === right ? '' : ` (yours: ${given})`);
  }

  function frame(sentence: string, row?: Party): Frame {
    const matrix: TableFigure = {
      type: 'table',
      caption: 'Compatibility matrix',
      columns: [CORNER, ...(described ? ['Its mode'] : []), ...columns.map(({ name }) => name)],
      rows: rows.map((party) => [party.name, ...keys.map((column) => cellText(party, column))]),
      marked: row && [rows.indexOf(row)],
    };
    return { sentence, figures: [...givenFigures(problem), matrix] };
  }

  const frames = [frame(opening(problem, symmetric))];
  for (const column of described ? columns : []) frames.push(frame(explainMode(column)));
  rows.forEach((row, index) => {
    if (described) {
      settle(row, MODE_COLUMN);
      frames.push(frame(explainMode(row), row));
    }
    for (const column of symmetric ? columns.slice(index) : columns) {
      settle(row, column.name);
      if (symmetric) settle(column, row.name);
      frames.push(frame(explainCell(row, column, problem.rules), row));
    }
  });
  const admitted = rows.map((row) => {
    const names = columns.map(({ name }) => name).filter((name) => cellOf(key, row, name) === 'yes');
    return `${row.name} admits ${list(names) || 'none'}`;
  });
  return [...frames, frame(`In all: ${admitted.join('; ')}.`)];
}
