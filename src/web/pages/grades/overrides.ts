import { z } from 'zod';
import { columnOf } from '../../../course/gradebook.ts';
import { problemsOf } from '../../../sets/problems.ts';
import { removeOverride, setOverride } from '../../../store/overrides.ts';
import { Fraction } from '../../../text/fraction.ts';
import { count } from '../../../text/words.ts';
import { readInputs } from '../../input.ts';
import { changeBy, seatOf, studentOf } from '../../lookup.ts';
import { STUDENT_WORK, studentPath } from '../../paths.ts';
import { redirect, type Reply } from '../../reply.ts';
import { post, type CourseVisit, type Route } from '../../route.ts';
import { workPage } from '../students.ts';
import { decimal, prose, readFilled, withFaults, type Texts } from './form.ts';

/** No problem means the whole assignment. */
const target = z.object({ problem: z.string().default('') });

const common = target.extend({ reason: prose(500, 'Give a reason.') });

const overrideForm = z.discriminatedUnion('_action', [
  common.extend({ _action: z.literal('excuse') }),
  common.extend({
    _action: z.literal('set'),
    points: decimal(100_000, 'Give the points, or choose Excuse.'),
    bonus: z.string().optional(),
  }),
]);

async function override(visit: CourseVisit): Promise<Reply> {
  const seat = await seatOf({ ...visit, member: await studentOf(visit) });
  const { course, member, assignment } = seat;
  const filled = readFilled({ _action: ['set'], ...visit.form }, overrideForm);
  const back = (faults?: Texts): Promise<Reply> => workPage(visit, seat, withFaults(filled, faults));
  const { data } = filled;
  if (!data) return back();
  const problem = problemsOf(assignment.set).find(({ id }) => id === data.problem);
  if (!problem && data.problem !== '') return back({ problem: 'This problem is no longer in the set.' });
  const most = problem ? Fraction.of(problem.points) : columnOf(assignment).possible;
  if (data._action === 'set' && !data.bonus && most.compare(data.points) < 0)
    return back({ points: `It is worth ${count(most.round(2), 'point')}. To give more, tick "Allow extra credit".` });

  const points = data._action === 'set' ? Fraction.of(data.points) : 'excused';
  await setOverride(visit.db, changeBy(visit), seat, { problemId: data.problem, points, reason: data.reason });
  const name = problem ? `"${problem.title}"` : 'The assignment';
  const done = points === 'excused' ? 'is excused' : `is set to ${count(points.round(2), 'point')}`;
  return redirect(studentPath(course, member, assignment), `${name} ${done}.`);
}

async function undo(visit: CourseVisit): Promise<Reply> {
  const seat = await seatOf({ ...visit, member: await studentOf(visit) });
  const undone = await removeOverride(visit.db, changeBy(visit), seat, readInputs(visit.form, target).problem);
  const href = studentPath(seat.course, seat.member, seat.assignment);
  return undone ? redirect(href, 'The override is undone.') : redirect(href, 'There is no such override now.', 'info');
}

export const overrideRoutes: Route[] = [
  post(`${STUDENT_WORK}/override`, 'instructor', override),
  post(`${STUDENT_WORK}/override/undo`, 'instructor', undo),
];
