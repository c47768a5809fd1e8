/** Saves one part of a draft. Two people clash only if they edit the same part, and then nothing is overwritten unseen. */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { slug } from '../../../sets/format.ts';
import type { Client } from '../../../store/client.ts';
import { findWorkingCopy, type DraftItem, type DraftSet, type Written } from '../../../store/set-drafts.ts';
import { InputError } from '../../../text/input-error.ts';
import { checkAgainst, type Fault } from '../../../text/schema-faults.ts';
import { list, quote } from '../../../text/words.ts';
import { answerPart, readInputs, readParam, rowId } from '../../input.ts';
import { notFound, page, redirect, type Page, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route, type Visit } from '../../route.ts';
import { inline } from './control-values.ts';
import { labelOf } from './controls.ts';
import { itemTitle, listIn, withList, type Place } from './draft.ts';
import { editingOf, editPage, partAt, type Editing, type Shown } from './edit-page.ts';
import { keysThatDiffer, merge, readSheet, unwrittenFaults, writeSheet } from './sheet.ts';
import { changedMeanwhile, itemPath, poolOf, save, SET, setPath, withNew, workingCopyOf } from './working-copy.ts';

/** A part is sent twice, as it was and as it is, and percent-encoding can triple it. */
const EDIT_BYTES = 1_000_000;

function fromBase64(text: string): unknown {
  try {
    return JSON.parse(Buffer.from(text, 'base64url').toString());
  } catch {
    return undefined;
  }
}

const partSchema = z
  .record(z.string(), z.unknown())
  .refine((part) => !('pool' in part || 'problems' in part) && ['string', 'undefined'].includes(typeof part.kind));

const steering = z.object({
  _action: z.enum(['save', 'done', 'copy', 'preview', 'another']).default('save'),
  _base: z.string().transform(fromBase64).pipe(partSchema),
  _variant: rowId.default(1),
});

function placeOf(visit: CourseVisit): Place | undefined {
  const { problem } = visit.params;
  return problem === undefined ? undefined : { id: readParam(problem, slug), pool: poolOf(visit) };
}

async function showPart(visit: CourseVisit): Promise<Reply> {
  const copy = await workingCopyOf(visit);
  const place = placeOf(visit);
  const part = partAt(copy, place) ?? notFound();
  const editing = editingOf(visit, copy, place, part);
  return editPage(editing, { form: writeSheet(editing.sheet, part), part, base: part, variant: 1 });
}

/** For a form that can no longer be saved: what was typed, to copy from. */
function typedPage({ form }: Visit, cause: string, status: number): Page {
  const typed = Object.entries(answerPart(form)).flatMap(([name, values = []]) =>
    values.join('').trim() === '' ? [] : [{ name, value: values.join(', ') }],
  );
  return page('authoring/typed', 'Not saved', { cause, typed }, { status });
}

function conflictPage(editing: Editing, shown: Shown, theirs: Written | undefined): Page {
  const { visit, copy, place, sheet } = editing;
  const who = changedMeanwhile(visit, copy);
  if (!theirs) return { ...editPage(editing, { ...shown, conflict: { who, gone: true } }), status: 409 };
  const part = merge(sheet, shown.base, shown.part, theirs);
  const changes = keysThatDiffer(shown.base, theirs).map((key) => ({
    label: labelOf(key),
    theirs: inline(theirs[key]),
    clashes: !isDeepStrictEqual(part[key], theirs[key]),
  }));
  const conflict = { who, changes, mayCopy: place !== undefined && sheet.kind !== undefined };
  return {
    ...editPage(editing, { ...shown, form: writeSheet(sheet, part), part, base: theirs, conflict }),
    status: 409,
  };
}

/** Any other fault may wait in a draft, but a problem is found by its id. */
function idFaults({ copy, place }: Editing, { id }: Written): Fault[] {
  if (!place) return [];
  const result = checkAgainst(z.object({ id: slug }), { id });
  if ('faults' in result) return result.faults;
  const taken = id !== place.id && listIn(copy.set, place.pool)?.some((other) => other.id === id);
  return taken ? [{ path: ['id'], message: 'Another problem has this id. Choose another.' }] : [];
}

function withPart({ copy: { set }, place }: Editing, part: Written): DraftSet {
  if (!place) return { ...part, problems: set.problems };
  const replaced = (listIn(set, place.pool) ?? []).map((item) =>
    item.id === place.id ? ({ ...part, ...(item.pool && { pool: item.pool }) } as DraftItem) : item,
  );
  return withList(set, place.pool, replaced);
}

async function saveAsNew(tx: Client, { visit, copy, place, sort }: Editing, part: Written): Promise<Reply> {
  const item = { ...part, ...(sort === 'pool' && { pool: [] }) };
  const added = await withNew(tx, copy, item, { pool: place?.pool, after: place?.id });
  await save(tx, visit, copy, added.set, `Added ${quote(itemTitle(part))}.`);
  return redirect(itemPath(visit.course, copy, added.place), 'Your version is saved in the draft, beside the others.');
}

/** A page is returned undrawn, since drawing deals variants and other writes would wait for that. */
async function applyEdit(tx: Client, visit: CourseVisit, asked: z.infer<typeof steering>): Promise<() => Reply> {
  const { course, form } = visit;
  const { _action: action, _base: base } = asked;
  const copy = await findWorkingCopy(tx, course, readParam(visit.params.slug, slug));
  if (!copy) return () => typedPage(visit, 'This set has been deleted since you opened the page.', 409);
  const place = placeOf(visit);
  const editing = editingOf(visit, copy, place, base);
  const part = readSheet(editing.sheet, form, base);
  const shown = { form, part, base, variant: asked._variant + Number(action === 'another') };
  if (action === 'preview' || action === 'another') return () => editPage(editing, shown);

  const refuse = (refusals: Fault[]) => (): Page => ({
    ...editPage(editing, { ...shown, refusals }),
    status: 422,
    notice: { tone: 'bad', text: 'This is not saved yet: see the messages in the form.' },
  });
  const found = partAt(copy, place);
  const theirs = found?.kind === base.kind ? found : undefined;
  const asNew = action === 'copy' && place !== undefined;
  const refusals = [...(asNew ? [] : idFaults(editing, part)), ...unwrittenFaults(editing.sheet, form, part)];
  if (refusals.length > 0) return refuse(refusals);
  if (!asNew && ![base, part].some((known) => isDeepStrictEqual(known, theirs)))
    return () => conflictPage(editing, shown, theirs);
  try {
    if (asNew) {
      const reply = await saveAsNew(tx, editing, part);
      return () => reply;
    }
    const keys = keysThatDiffer(base, part).map((key) => labelOf(key).toLowerCase());
    const what = `Edited ${place ? quote(itemTitle(part)) : 'the set'}: ${list(keys)}.`;
    await save(tx, visit, copy, withPart(editing, part), what);
  } catch (error) {
    // The limits on size, which are checked before anything is written.
    if (error instanceof InputError) return refuse([{ path: [], message: error.message }]);
    throw error;
  }
  const outline = setPath(course, copy);
  const here = place ? itemPath(course, copy, { ...place, id: String(part.id) }) : `${outline}/details`;
  return () =>
    redirect(action === 'done' ? outline : here, 'The draft is saved. Students see it once it is published.');
}

async function takeEdit(visit: CourseVisit): Promise<Reply> {
  const asked = readInputs(visit.form, steering);
  const looks = asked._action === 'preview' || asked._action === 'another';
  const draw = await (looks
    ? applyEdit(visit.db.read, visit, asked)
    : visit.db.write((tx) => applyEdit(tx, visit, asked)));
  return draw();
}

function rescue(visit: Visit): Promise<Reply | undefined> {
  const cause = 'Your sign-in or this form has expired. Copy what you typed, and open the page afresh.';
  return Promise.resolve(visit.form._base && typedPage(visit, cause, 403));
}

export const editRoutes: Route[] = [`${SET}/details`, `${SET}/problems/:problem`].flatMap((path) => [
  get(path, 'ta', showPart),
  post(path, 'ta', takeEdit, { bytes: EDIT_BYTES, rescue }),
]);
