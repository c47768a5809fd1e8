import { make } from './dom.ts';

/** One operation, as the server describes it. */
export interface Step {
  text: string;
  transaction: string;
  cell: string;
  sort: string;
}

export function gridRow(step: Step, index: number, transactions: readonly string[]): HTMLTableRowElement {
  const cells = transactions.map((transaction) =>
    transaction === step.transaction
      ? make(
          'td',
          { class: step.sort },
          make('span', { class: 'whose' }, transaction),
          make('span', { class: 'op' }, step.cell),
        )
      : make('td', { class: 'idle' }),
  );
  return make('tr', {}, make('th', { scope: 'row', class: 'step' }, String(index + 1)), ...cells);
}

/** The same markup as the server's time grid, so that one style sheet draws both. */
export function gridTable(
  transactions: readonly string[],
  rows: readonly HTMLElement[],
  editable: boolean,
): HTMLTableElement {
  const heading = (name: string, text: string): HTMLElement => make('th', { scope: 'col', class: name }, text);
  const head = make(
    'tr',
    {},
    heading('step', 'Step'),
    ...transactions.map((transaction) => heading('lane', transaction)),
    heading('merged', 'Operation'),
    ...(editable ? [heading('tools', 'Edit')] : []),
  );
  return make('table', { class: 'grid crowded' }, make('thead', {}, head), make('tbody', {}, ...rows));
}
