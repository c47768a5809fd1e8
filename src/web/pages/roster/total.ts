/** How the course total is made: by points, or by a weight for each assignment. */
import { z } from 'zod';
import { columnOf } from '../../../course/gradebook.ts';
import { assignmentsOf } from '../../../store/assignments.ts';
import { saveWeights } from '../../../store/weights.ts';
import { Fraction } from '../../../text/fraction.ts';
import { showPercent, showPoints } from '../../../text/show-score.ts';
import { readInputs } from '../../input.ts';
import { changeBy } from '../../lookup.ts';
import { COURSE } from '../../paths.ts';
import { page, redirect, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { gradebookCrumb } from './exports.ts';

const method = z.object({ totalBy: z.enum(['points', 'weights']) });

const weight = z
  .string()
  .trim()
  .regex(/^(\d{1,4}([.,]\d{1,2})?|[.,]\d{1,2}) ?%?$/)
  .transform((text) => parseFloat(text.replace(',', '.')));

async function totalPage(visit: CourseVisit, totalBy: string, fault?: string): Promise<Reply> {
  const columns = (await assignmentsOf(visit.db.read, visit.course)).map(columnOf);
  const parts = columns.map(({ assignment, possible }) =>
    totalBy === 'points' || possible.equals(0) ? possible : Fraction.of(assignment.policy.weight),
  );
  const whole = Fraction.sum(parts);
  const assignments = columns.map(({ assignment: { slug, set, policy }, possible }, index) => {
    const typed = visit.form[`weight.${slug}`]?.[0];
    return {
      slug,
      title: set.title,
      possible: showPoints(possible, possible),
      weight: typed ?? policy.weight,
      faulty: typed !== undefined && !weight.safeParse(typed).success,
      share: whole.equals(0) ? 0 : showPercent((parts[index] ?? whole).over(whole)),
    };
  });
  const status = visit.request.method === 'POST' ? 422 : 200;
  return page(
    'roster/total',
    'Course total',
    { totalBy, assignments, fault },
    { crumbs: [gradebookCrumb(visit)], status },
  );
}

async function saveTotal(visit: CourseVisit): Promise<Reply> {
  const { totalBy } = readInputs(visit.form, method);
  const weights = new Map<string, number>();
  for (const { slug } of await assignmentsOf(visit.db.read, visit.course)) {
    const typed = visit.form[`weight.${slug}`]?.[0];
    if (typed === undefined) continue;
    const read = weight.safeParse(typed);
    if (!read.success) return totalPage(visit, totalBy);
    weights.set(slug, read.data);
  }
  if (totalBy === 'weights' && weights.size > 0 && [...weights.values()].every((each) => each === 0))
    return totalPage(visit, totalBy, 'With every weight at 0, nothing would count. Give an assignment a weight.');
  await visit.db.write((tx) => saveWeights(tx, changeBy(visit), totalBy, weights));
  return redirect(gradebookCrumb(visit).href, `The course total goes by ${totalBy}.`);
}

export const totalRoutes: Route[] = [
  get(`${COURSE}/gradebook/total`, 'instructor', (visit) => totalPage(visit, visit.course.totalBy)),
  post(`${COURSE}/gradebook/total`, 'instructor', saveTotal),
];
