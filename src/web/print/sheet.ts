/** What stands on a version's sheet and on its key, in neither format yet. */
import { CONCEPT_KINDS } from '../../kinds/concepts/index.ts';
import { describeSlot, isAsked } from '../../kinds/fields/answer.ts';
import type { Answer, Fields } from '../../kinds/fields/field.ts';
import { slotsOf } from '../../kinds/fields/slots.ts';
import type { Figure, Frame } from '../../kinds/figures.ts';
import type { Variant } from '../../kinds/variant.ts';
import { printSchedule } from '../../schedule/print.ts';
import type { ProblemSet } from '../../sets/format.ts';
import { Fraction } from '../../text/fraction.ts';
import { count } from '../../text/words.ts';
import { spacesOf, withLetters, type Space } from './spaces.ts';
import type { PrintedProblem, Version } from './versions.ts';

export interface Solution {
  answers: { label: string; values: string[] }[];
  /** What each part is worth, where there are several. */
  marks: string | undefined;
  steps: string[];
}

export interface SheetProblem {
  heading: string;
  worth: string;
  /** In Markdown. */
  prompts: string[];
  statement: string[];
  conventions: string[];
  figures: Figure[];
  spaces: Space[];
  solution?: Solution;
}

export interface Sheet {
  number: number;
  title: string;
  /** "Key to version 3 (4F2A)". It is ours alone, with nothing of an author's in it. */
  label: string;
  isKey: boolean;
  total: string;
  /** In Markdown. */
  instructions: string | undefined;
  problems: SheetProblem[];
}

function answersOf(fields: Fields, key: Answer): Solution['answers'] {
  return Object.entries(fields)
    .filter(([, field]) => isAsked(field, key))
    .flatMap(([name, field]) => {
      const said = slotsOf(name, field).flatMap((slot) => {
        const value = describeSlot(slot, key);
        return value === undefined || value === slot.untouched ? [] : [{ label: slot.label, value }];
      });
      const values = said.map(({ label, value }) => (label === '' ? value : `${label}: ${value}`));
      return [{ label: field.label, values: values.length > 0 ? values : ['None'] }];
    });
}

function isSameFigure(a: Figure, b: Figure): boolean {
  if (a.type === 'schedule' && b.type === 'schedule') return printSchedule(a.schedule) === printSchedule(b.schedule);
  return a.type === b.type && (a.type === 'tree' || a.caption === b.caption);
}

/** The question's figures and the solution's last ones. A graph that has emptied by the end is shown at its fullest. */
function keyFigures(given: readonly Figure[], frames: readonly Frame[]): Figure[] {
  const graphs = frames.flatMap(({ figures }) => figures).filter((figure) => figure.type === 'graph');
  const last = (frames.at(-1)?.figures ?? []).flatMap((figure): Figure[] => {
    if (figure.type === 'schedule') return [{ ...figure, current: undefined }];
    // These only repeat the answers, or show a lock table that is empty again.
    if (figure.type === 'table')
      return /^(?:Result|Answers so far)$/.test(figure.caption) || figure.rows.every((row) => isBare(row))
        ? []
        : [figure];
    if (figure.type !== 'graph' || figure.edges.length > 0) return [figure];
    const fullest = graphs.reduce((best, graph) => (graph.edges.length >= best.edges.length ? graph : best), figure);
    return fullest.edges.length === 0 ? [figure] : [{ ...fullest, caption: `${fullest.caption}, at its fullest` }];
  });
  const annotated = (figure: Figure): Figure =>
    (figure.type === 'schedule' && last.find((other) => isSameFigure(figure, other))) || figure;
  return [...given.map(annotated), ...last.filter((figure) => !given.some((other) => isSameFigure(figure, other)))];
}

function isBare(row: readonly string[]): boolean {
  return row.slice(1).every((cell) => /^[–\s]*$/.test(cell));
}

function marksOf(variant: Variant, points: number): string | undefined {
  const { parts } = variant.grade(variant.key());
  const total = Fraction.sum(parts.map(({ weight }) => weight));
  const shares = parts.map(({ label, weight }) => `${label}: ${Fraction.of(points).times(weight).over(total).round(2)}`);
  return parts.length > 1 ? `${shares.join('; ')}.` : undefined;
}

function problemOf({ title, points, prompts, variant }: PrintedProblem, index: number, isKey: boolean): SheetProblem {
  const { statement, conventions, figures } = variant.question;
  const isWrittenOut = CONCEPT_KINDS.some(({ id }) => id === variant.kind);
  const fields = withLetters(variant.question.fields, isWrittenOut);
  const shared = { heading: `${index + 1}. ${title}`, worth: count(points, 'point'), prompts, statement };
  if (!isKey) return { ...shared, conventions, figures, spaces: spacesOf(fields) };
  const frames = variant.replay();
  const solution = {
    answers: answersOf(fields, variant.key()),
    marks: marksOf(variant, points),
    steps: frames.map(({ sentence }) => sentence),
  };
  return { ...shared, conventions: [], figures: keyFigures(figures, frames), spaces: [], solution };
}

export function sheetOf(set: ProblemSet, { number, code, problems }: Version, isKey: boolean): Sheet {
  return {
    number,
    title: set.title,
    label: `${isKey ? 'Key to version' : 'Version'} ${number} (${code})`,
    isKey,
    total: count(Fraction.sum(problems.map(({ points }) => points)).round(2), 'point'),
    instructions: isKey ? undefined : set.instructions,
    problems: problems.map((problem, index) => problemOf(problem, index, isKey)),
  };
}
