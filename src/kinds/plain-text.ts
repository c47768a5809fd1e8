/** Questions and answers as plain text, for the terminal and for readers who cannot see a figure. */
import { printSchedule } from '../schedule/print.ts';
import { printTree } from '../schedule/tree.ts';
import { describeSlot, isAsked } from './fields/answer.ts';
import { conditionOf, type Answer, type Field, type Fields } from './fields/field.ts';
import { printEdge } from './fields/graph.ts';
import { slotsOf } from './fields/slots.ts';
import type { Figure } from './figures.ts';
import type { Question } from './variant.ts';

export function figureAsText(figure: Figure): string {
  switch (figure.type) {
    case 'schedule':
      return printSchedule(figure.schedule);
    case 'graph':
      return figure.edges.map(printEdge).join(', ') || 'no edges';
    case 'tree': {
      const labels = [...(figure.labels ?? [])].flatMap(([node, lines]) =>
        lines.length > 0 ? [`${node}: ${lines.join(', ')}`] : [],
      );
      return [printTree(figure.tree), ...labels].join('; ');
    }
    case 'table':
      return [figure.columns, ...figure.rows].map((row) => `\n  ${row.join(' | ')}`).join('');
  }
}

function fieldAsText(name: string, field: Field, fields: Fields): string[] {
  const condition = conditionOf(field, fields);
  const slots = slotsOf(name, field);
  const offers = slots.map(({ input }) =>
    'options' in input ? ` [${input.options.map(({ label }) => label).join(' / ')}]` : '',
  );
  const heading = [
    condition && `(Only if you answered "${condition.answer}")`,
    field.label,
    field.help && `(${field.help})`,
  ]
    .filter(Boolean)
    .join(' ');
  if (field.type === 'tree') return [heading + (offers[0] ?? ''), `  ${printTree(field.tree)}`];
  if (field.type === 'steps') return [heading + (offers[0] ?? ''), `  ${printSchedule(field.schedule)}`];
  if (slots[0]?.label === '') return [heading + (offers[0] ?? '')];
  const given =
    field.type !== 'table'
      ? []
      : field.rows.flatMap((row) =>
          row.cells.flatMap((cell, index) =>
            typeof cell === 'string' ? [`  ${row.label}, ${field.columns[index]?.label ?? ''}: ${cell}`] : [],
          ),
        );
  return [heading, ...given, ...slots.map(({ label }, index) => `  ${label}${offers[index] ?? ''}`)];
}

export function questionAsText({ statement, conventions, figures, fields }: Question): string {
  return [
    statement.join('\n'),
    conventions.map((sentence) => `- ${sentence}`).join('\n'),
    figures.map((figure) => `${figure.caption}: ${figureAsText(figure)}`).join('\n'),
    Object.entries(fields)
      .flatMap(([name, field]) => fieldAsText(name, field, fields))
      .join('\n'),
  ]
    .filter((block) => block !== '')
    .join('\n\n');
}

export function answerAsText(fields: Fields, answer: Answer): string {
  return Object.entries(fields)
    .filter(([, field]) => isAsked(field, answer))
    .flatMap(([name, field]) => {
      const said = slotsOf(name, field).map((slot) => ({
        label: slot.label,
        value: describeSlot(slot, answer) ?? 'blank',
      }));
      const heading = field.label.replace(/(?<![?:])$/, ':');
      return said[0]?.label === ''
        ? [`${heading} ${said[0].value}`]
        : [heading, ...said.map(({ label, value }) => `  ${label}: ${value}`)];
    })
    .join('\n');
}
