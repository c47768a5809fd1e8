/** The page on which one part of a draft is edited, with a live variant beside a problem's form. */
import { isDeepStrictEqual } from 'node:util';
import type { FormValues } from '../../../kinds/fields/field.ts';
import type { Rules } from '../../../solver/rules.ts';
import type { WorkingCopy, Written } from '../../../store/set-drafts.ts';
import { InputError } from '../../../text/input-error.ts';
import type { Fault } from '../../../text/schema-faults.ts';
import { page, type Page } from '../../reply.ts';
import type { CourseVisit } from '../../route.ts';
import { fieldsView } from '../../views/fields.ts';
import { questionView, solutionView } from '../../views/question.ts';
import { faultsIn, faultsUnder, itemAt, itemTitle, listIn, rulesWithin, type Place } from './draft.ts';
import { optionsIn, sheetFor, sheetView, sourceOf, unwrittenFaults, type Sheet, type Sort } from './sheet.ts';
import { crumbsTo, itemPath, setPath } from './working-copy.ts';

export interface Editing {
  visit: CourseVisit;
  copy: WorkingCopy;
  /** None for the set's own settings. */
  place: Place | undefined;
  sort: Sort;
  sheet: Sheet;
  /** The pool around it. */
  pool: Written | undefined;
  inherited: Rules;
}

/** A part without the parts inside it, which others may be editing. */
export function partAt({ set }: WorkingCopy, place: Place | undefined): Written | undefined {
  const whole = place ? itemAt(set, place) : set;
  return whole && Object.fromEntries(Object.entries(whole).filter(([key]) => key !== 'problems' && key !== 'pool'));
}

export function editingOf(visit: CourseVisit, copy: WorkingCopy, place: Place | undefined, part: Written): Editing {
  const kind = place && typeof part.kind === 'string' ? part.kind : undefined;
  const pool = place?.pool === undefined ? undefined : itemAt(copy.set, { id: place.pool });
  const inherited = rulesWithin(visit.course.rules, place && copy.set, pool);
  let sort: Sort = place ? 'pool' : 'set';
  if (kind !== undefined) sort = place?.pool === undefined ? 'problem' : 'entry';
  return { visit, copy, place, sort, pool, inherited, sheet: sheetFor(sort, kind, inherited) };
}

/** Checks the part in a set of its own, so that the other problems need not be dealt. */
function faultsOfPart({ copy, place, sort, inherited }: Editing, part: Written): Fault[] {
  const alone = (item: Written, ...path: PropertyKey[]): Fault[] =>
    faultsUnder(faultsIn({ title: 'Set', problems: [item] }, inherited), 'problems', 0, ...path);
  switch (sort) {
    case 'set':
      return faultsIn({ ...part, problems: [] }, inherited).filter(({ path }) => path[0] !== 'problems');
    case 'pool':
      return alone({ ...part, pool: listIn(copy.set, place?.id) ?? [] }).filter(({ path }) => path[0] !== 'pool');
    case 'entry':
      return alone({ id: 'pool', pool: [part] }, 'pool', 0);
    case 'problem':
      return alone(part);
  }
}

/** Points that cannot be read are no reason to hide the problem. */
function previewOf(editing: Editing, part: Written, faults: readonly Fault[], number: number): object | undefined {
  const { visit, sheet, pool, inherited } = editing;
  if (!sheet.kind) return undefined;
  const isFixed = sourceOf(sheet, part) === 'fixed';
  if (faults.some(({ path }) => !sheet.own.some(({ key }) => key === path[0])))
    return { unmet: 'There is nothing to show yet: see the messages in the form.' };
  try {
    const variant = sheet.kind.deal(visit.db.sign('preview', number), optionsIn(part), rulesWithin(inherited, part));
    return {
      number: isFixed ? undefined : number,
      prompts: [pool?.prompt, part.prompt].filter((prompt) => typeof prompt === 'string'),
      question: questionView(variant.question),
      fields: fieldsView(variant.question.fields, { form: {} }),
      solution: solutionView(variant),
    };
  } catch (error) {
    if (error instanceof InputError) return { unmet: error.message };
    throw error;
  }
}

export interface Shown {
  form: FormValues;
  /** What the form says. */
  part: Written;
  /** What the draft had when the author began. */
  base: Written;
  /** The number of the variant to show. */
  variant: number;
  /** Why it was not saved. */
  refusals?: Fault[];
  conflict?: object;
}

export function editPage(editing: Editing, { form, part, base, variant, refusals = [], conflict }: Shown): Page {
  const { visit, copy, place, sort, sheet } = editing;
  const unwritten = unwrittenFaults(sheet, form, part);
  const faults = [...refusals, ...(unwritten.length > 0 ? unwritten : faultsOfPart(editing, part))];
  const outline = setPath(visit.course, copy);
  const data = {
    action: place ? itemPath(visit.course, copy, place) : `${outline}/details`,
    outline,
    kind: sheet.kind,
    isPool: sort === 'pool',
    poolTitle: editing.pool && itemTitle(editing.pool),
    base: Buffer.from(JSON.stringify(base)).toString('base64url'),
    variant,
    sheet: sheetView(sheet, form, faults),
    preview: previewOf(editing, part, faults, variant),
    conflict,
    unsaved: conflict !== undefined || !isDeepStrictEqual(part, base),
  };
  const title = place ? itemTitle(part) : 'Title, instructions and rules';
  return page('authoring/edit', title, data, { crumbs: crumbsTo(visit.course, copy) });
}
