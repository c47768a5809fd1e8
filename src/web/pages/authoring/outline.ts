/** A set's own page: its problems in order, and what is wrong with them. */
import { z } from 'zod';
import { showTime } from '../../../course/time.ts';
import { kindNamed } from '../../../kinds/index.ts';
import { slug } from '../../../sets/format.ts';
import { closeDraft, deleteDraft, type DraftItem, type WorkingCopy } from '../../../store/set-drafts.ts';
import type { Fault } from '../../../text/schema-faults.ts';
import { quote } from '../../../text/words.ts';
import { readInputs } from '../../input.ts';
import { assignmentPath } from '../../paths.ts';
import { page, redirect, type Page, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { asWritten, inline } from './control-values.ts';
import { labelOf } from './controls.ts';
import { faultsIn, faultsUnder, itemTitle, listIn, setTitle, withList } from './draft.ts';
import { optionsIn } from './sheet.ts';
import {
  changedMeanwhile,
  crumbsTo,
  isStale,
  itemPath,
  save,
  SET,
  setPath,
  setsPath,
  stampOf,
  withNew,
  workingCopyOf,
} from './working-copy.ts';

const SUMMARY_LENGTH = 110;

function inWords({ path, message }: Fault): string {
  const [key] = path;
  if (key === 'pool' && message === 'This is empty.') return 'This pool has no problems yet.';
  return typeof key === 'string' ? `${labelOf(key)}: ${message}` : message;
}

function summaryOf(item: DraftItem): string {
  if (item.kind === undefined) return `Each student is dealt ${inline(item.pick ?? 1)} of these`;
  const kind = kindNamed(item.kind);
  const options = optionsIn(item);
  // A choice question is known by its question, and its options would not fit.
  const shown = 'question' in options ? { question: options.question } : { ...options, ...asWritten(item.rules) };
  const set = Object.entries(shown).map(([key, value]) => `${key}: ${inline(value)}`);
  const text = [...(item.title ? [kind.title] : []), kind.isFixed(options) ? 'Your own' : 'Generated', ...set].join(
    ' · ',
  );
  return text.length > SUMMARY_LENGTH ? `${text.slice(0, SUMMARY_LENGTH)}…` : text;
}

function listView(visit: CourseVisit, copy: WorkingCopy, faults: readonly Fault[], pool?: string): object[] {
  return (listIn(copy.set, pool) ?? []).map((item, index, list) => {
    const own = faultsUnder(faults, index);
    return {
      id: item.id,
      pool,
      anchor: anchorOf(item.id, pool),
      title: itemTitle(item),
      href: itemPath(visit.course, copy, { id: item.id, pool }),
      summary: summaryOf(item),
      points: pool === undefined && inline(item.points ?? 1),
      isPool: item.pool !== undefined,
      entries: item.pool && listView(visit, copy, faultsUnder(own, 'pool'), item.id),
      faults: own.filter(({ path }) => path[0] !== 'pool' || path.length === 1).map(inWords),
      isFirst: index === 0,
      isLast: index === list.length - 1,
    };
  });
}

function anchorOf(id: string, pool: string | undefined): string {
  return pool === undefined ? `item.${id}` : `item.${pool}.${id}`;
}

/** Where a set stands, for the partial `authoring/state`. */
export function stateView({ course, now }: CourseVisit, { draft, published }: WorkingCopy): object {
  const opensAt = published?.policy.opensAt;
  return {
    version: published?.version,
    opens: opensAt && opensAt > now ? showTime(opensAt, course.timeZone) : undefined,
    draft: draft && { author: draft.author, savedAt: showTime(draft.savedAt, course.timeZone) },
  };
}

export function outlinePage(visit: CourseVisit, copy: WorkingCopy, more: object = {}): Page {
  const { course } = visit;
  const faults = copy.draft ? faultsIn(copy.set, course.rules) : [];
  // That a new set is empty needs no saying.
  const isOfSet = ({ path }: Fault): boolean =>
    path[0] !== 'problems' || (path.length === 1 && copy.set.problems.length > 0);
  const data = {
    href: setPath(course, copy),
    assignment: copy.published && assignmentPath(course, copy),
    stamp: stampOf(copy),
    state: stateView(visit, copy),
    instructions: inline(copy.set.instructions),
    rules: Object.entries(asWritten(copy.set.rules)).map(([name, value]) => `${name}: ${inline(value)}`),
    faults: faults.filter(isOfSet).map(inWords),
    items: listView(visit, copy, faultsUnder(faults, 'problems')),
    ...more,
  };
  return page('authoring/outline', setTitle(copy), data, { crumbs: crumbsTo(course) });
}

const arranging = z.object({ move: z.enum(['up', 'down', 'copy', 'remove']), id: slug, pool: slug.optional() });

/** Each move names its problem, and so is safe on a draft that others have changed. Only removing could lose their work. */
function arrange(visit: CourseVisit): Promise<Reply> {
  const { move, id, pool } = readInputs(visit.form, arranging);
  return visit.db.write(async (tx) => {
    const copy = await workingCopyOf(visit, tx);
    const href = setPath(visit.course, copy);
    const list = listIn(copy.set, pool) ?? [];
    const at = list.findIndex((each) => each.id === id);
    const item = list[at];
    if (!item || (move === 'remove' && isStale(visit, copy)))
      return redirect(href, `${changedMeanwhile(visit, copy)} Nothing was changed: look again first.`, 'warning');
    const title = quote(itemTitle(item));
    const others = list.toSpliced(at, 1);
    if (move === 'remove') {
      await save(tx, visit, copy, withList(copy.set, pool, others), `Removed ${title}.`);
      return redirect(href, `${title} is removed from the draft. The history can bring it back.`);
    }
    if (move === 'copy') {
      const { set, place } = await withNew(tx, copy, item, { pool, after: id });
      await save(tx, visit, copy, set, `Copied ${title}.`);
      return redirect(`${href}#${anchorOf(place.id, pool)}`);
    }
    const moved = others.toSpliced(Math.max(0, move === 'up' ? at - 1 : at + 1), 0, item);
    await save(tx, visit, copy, withList(copy.set, pool, moved), `Moved ${title} ${move}.`);
    return redirect(`${href}#${anchorOf(id, pool)}`);
  });
}

function discard(visit: CourseVisit): Promise<Reply> {
  const { course } = visit;
  return visit.db.write(async (tx) => {
    const copy = await workingCopyOf(visit, tx);
    const href = setPath(course, copy);
    if (isStale(visit, copy))
      return redirect(href, `${changedMeanwhile(visit, copy)} Nothing was discarded: look again first.`, 'warning');
    if (copy.published) {
      await closeDraft(tx, course, copy.slug);
      return redirect(href, 'The unpublished changes are discarded. The history can bring them back.');
    }
    await deleteDraft(tx, course, copy.slug);
    return redirect(setsPath(course), `${quote(setTitle(copy))} is deleted.`);
  });
}

export const outlineRoutes: Route[] = [
  get(SET, 'ta', async (visit) => outlinePage(visit, await workingCopyOf(visit))),
  post(`${SET}/arrange`, 'ta', arrange),
  post(`${SET}/discard`, 'ta', discard),
];
