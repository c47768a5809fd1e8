/** A question's fields as room to answer with a pen. HTML and LaTeX both draw these, so they ask the same. */
import {
  conditionOf,
  type CellInput,
  type Field,
  type Fields,
  type Option,
  type OrderInput,
} from '../../kinds/fields/field.ts';
import type { Figure } from '../../kinds/figures.ts';
import { unique } from '../../text/lists.ts';
import { list } from '../../text/words.ts';

export interface Space {
  label: string;
  notes: string[];
  /** Each begins with its box. */
  options?: string[];
  stacked?: boolean;
  /** How many lines to write on. */
  lines?: number;
  /** To be filled in. */
  figure?: Figure;
}

const ONE = '○';
const SEVERAL = '☐';
/** Keeps a box with its word, and apart from the next. */
const NO_BREAK = '\u00a0';
const GAP = '\u2003';
/** The characters that the boxes of one row of a table may take. */
const ROW_WIDTH = 64;

/** Letters spare the student from copying long options, and the marker from reading them. */
export function withLetters(fields: Fields, always: boolean): Fields {
  const lettered = (field: Field): Field => {
    if (field.type !== 'choice' && field.type !== 'set' && field.type !== 'steps') return field;
    if (!always && field.options.every(({ label }) => label.length <= 24 || /step \d/i.test(label))) return field;
    const options = field.options.map(({ value, label }, index) => ({
      value,
      label: `(${String.fromCharCode(97 + index)}) ${label}`,
    }));
    return { ...field, options };
  };
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, lettered(field)]));
}

function boxesOf(input: CellInput): string[] {
  if (input.type !== 'choice' && input.type !== 'set') return [];
  const labels = input.options.map(({ label }) => label);
  if (input.type === 'set' && input.none !== undefined) labels.push(input.none);
  return labels.map((label) => (input.type === 'set' ? SEVERAL : ONE) + NO_BREAK + label);
}

/** The schedule numbers its steps, so options that name them need not be listed. */
function legend(options: readonly Option[], none?: string): string {
  const labels = unique(options.map(({ label }) => label.replace(/(step) \d+, .*/i, '$1 …')));
  if (labels.length === 1 && labels[0] === 'Step …') return 'Write the number of the step.';
  if (labels.every((label) => /^\([a-z]\) /.test(label))) return `Write a letter: ${labels.join('; ')}.`;
  const quoted = [...labels, ...(none === undefined ? [] : [none])].map((label) => `“${label}”`);
  return `Write ${list(quoted, 'or')}.`;
}

function orderNote({ options, takes, none }: OrderInput): string[] {
  const labels = list(options.map(({ label }) => label));
  const otherwise = none === undefined ? '' : `, or write “${none}”`;
  return takes === 'cycle' ? [] : [`Put ${takes === 'some' ? 'some of ' : ''}${labels} in order${otherwise}.`];
}

function notesFor(inputs: readonly CellInput[]): string[] {
  const listed = inputs.filter((input) => input.type === 'choice' || input.type === 'set');
  const none = listed.map((input) => (input.type === 'set' ? input.none : undefined)).find(Boolean);
  return unique([
    ...(listed.length > 0
      ? [
          legend(
            listed.flatMap(({ options }) => options),
            none,
          ),
        ]
      : []),
    ...inputs.flatMap((input) => (input.type === 'order' ? orderNote(input) : [])),
  ]);
}

/** Cells have boxes if those fit across the page, and otherwise are left empty to write in. */
function tableSpace(
  columns: readonly string[],
  rows: readonly { label: string; cells: readonly (CellInput | string)[] }[],
): Partial<Space> {
  const boxed = (cell: CellInput | string): string => (typeof cell === 'string' ? cell : boxesOf(cell).join(GAP));
  const fits = rows.every(({ cells }) => cells.map(boxed).join(GAP).length <= ROW_WIDTH);
  const shown = (cell: CellInput | string): string => (fits || typeof cell === 'string' ? boxed(cell) : '');
  const inputs = rows.flatMap(({ cells }) => cells).filter((cell) => typeof cell !== 'string');
  return {
    notes: notesFor(inputs.filter((input) => shown(input) === '')),
    figure: { type: 'table', caption: '', columns, rows: rows.map(({ label, cells }) => [label, ...cells.map(shown)]) },
  };
}

function bodyOf(field: Field): Partial<Space> {
  switch (field.type) {
    case 'choice':
    case 'set': {
      if (field.options.every(({ label }) => /^Step \d/.test(label))) return { lines: 1, notes: notesFor([field]) };
      const options = boxesOf(field);
      return { options, stacked: options.some((option) => option.length > 18) };
    }
    case 'order':
    case 'number':
    case 'locks':
      return { lines: 1, notes: notesFor([field]) };
    case 'schedule':
      return { lines: 3 + Math.ceil((field.placing?.schedule.length ?? 0) / 3) };
    case 'graph':
      return { figure: { type: 'graph', caption: '', nodes: field.nodes, edges: [] } };
    case 'rows':
      return tableSpace(
        field.headings,
        field.rows.map(({ label, input }) => ({ label, cells: [input] })),
      );
    case 'table':
      return tableSpace([field.corner, ...field.columns.map(({ label }) => label)], field.rows);
    case 'steps': {
      const texts = field.schedule.map((_, step) => (field.asked.includes(step) ? '' : '–'));
      return {
        notes: [legend(field.options)],
        figure: { type: 'schedule', caption: '', schedule: field.schedule, notes: [{ heading: field.heading, texts }] },
      };
    }
    case 'tree': {
      const labels = new Map(field.tree.nodes.map((node) => [node, [NO_BREAK.repeat(5), NO_BREAK]]));
      return {
        notes: [`Write ${list(field.modes, 'or')} under its name.`],
        figure: { type: 'tree', caption: '', tree: field.tree, labels },
      };
    }
  }
}

export function spacesOf(fields: Fields): Space[] {
  return Object.values(fields).map((field) => {
    const condition = conditionOf(field, fields);
    const body = bodyOf(field);
    const label = condition ? `If “${condition.answer}”: ${field.label}` : field.label;
    return { ...body, label, notes: [...(field.help === undefined ? [] : [field.help]), ...(body.notes ?? [])] };
  });
}
