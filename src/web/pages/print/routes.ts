/** Versions of an assignment for paper, as a download. */
import { strToU8, zipSync } from 'fflate';
import { z } from 'zod';
import { isFixed, problemsOf } from '../../../sets/problems.ts';
import type { Seat } from '../../../store/standing.ts';
import { InputError } from '../../../text/input-error.ts';
import { checkAgainst } from '../../../text/schema-faults.ts';
import { firstValues } from '../../input.ts';
import { seatOf } from '../../lookup.ts';
import { ASSIGNMENT, assignmentPath } from '../../paths.ts';
import { FORMATS, printSet } from '../../print/files.ts';
import { PAPER_SIZES } from '../../print/latex.ts';
import { download, page, type Notice, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';

/** What one request may deal, over all versions. The command line has no such limit. */
const MOST_PROBLEMS = 400;
const MOST_VERSIONS = 50;

function mostVersions({ assignment }: Seat): number {
  return Math.min(MOST_VERSIONS, Math.floor(MOST_PROBLEMS / problemsOf(assignment.set).length));
}

function wholeNumber(most: number): z.ZodType<number> {
  const message = `Give a whole number from 1 to ${most}.`;
  return z.coerce.number(message).int(message).min(1, message).max(most, message);
}

function formPage(seat: Seat, values: object, faults: object = {}, notice?: Notice): Reply {
  const { course, assignment } = seat;
  return page(
    'print',
    `Print ${assignment.set.title}`,
    {
      values,
      faults,
      most: mostVersions(seat),
      fixed: problemsOf(assignment.set).filter(isFixed),
    },
    {
      crumbs: [{ label: assignment.set.title, href: assignmentPath(course, assignment) }],
      status: notice ? 422 : 200,
      notice,
    },
  );
}

async function showForm(visit: CourseVisit): Promise<Reply> {
  const seat = await seatOf(visit);
  const paper = /^(?:America|US|Canada)\//.test(seat.course.timeZone) ? 'letter' : 'a4';
  return formPage(seat, { versions: Math.min(4, mostVersions(seat)), batch: 1, paper });
}

async function makeVersions(visit: CourseVisit): Promise<Reply> {
  const seat = await seatOf(visit);
  const { course, assignment } = seat;
  const values = firstValues(visit.form);
  const schema = z.object({
    versions: wholeNumber(mostVersions(seat)),
    batch: wholeNumber(9_999),
    format: z.enum(FORMATS),
    paper: z.enum(PAPER_SIZES).default('a4'),
  });
  const read = checkAgainst(schema, values);
  if ('faults' in read) {
    const faults = Object.fromEntries(read.faults.map(({ path, message }) => [String(path[0]), message]));
    return formPage(seat, values, faults, { tone: 'bad', text: 'Nothing was printed. Mend what is marked below.' });
  }
  const { batch, format } = read.value;
  const seed = visit.db.sign('print', assignment.id, batch);
  try {
    const { files, warnings } = await printSet({ ...read.value, set: assignment.set, courseRules: course.rules, seed });
    if (warnings.length > 0) files.set('warnings.txt', `${warnings.join('\n')}\n`);
    const entries = Object.fromEntries([...files].map(([name, text]) => [name, strToU8(text)]));
    const archive = zipSync(entries, { level: 1 });
    return download(`${assignment.slug}-batch-${batch}-${format}.zip`, 'application/zip', archive);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return formPage(seat, values, {}, { tone: 'bad', text: error.message });
  }
}

export const printRoutes: Route[] = [
  get(`${ASSIGNMENT}/print`, 'ta', showForm),
  post(`${ASSIGNMENT}/print`, 'ta', makeVersions),
];
