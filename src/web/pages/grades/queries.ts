/** For staff: the grade queries of a course, each with the exact variant and answer. */
import { z } from 'zod';
import type { Assignment } from '../../../course/assignment.ts';
import type { Course } from '../../../course/people.ts';
import { showTime } from '../../../course/time.ts';
import { problemsOf, type SetProblem } from '../../../sets/problems.ts';
import { assignmentsOf } from '../../../store/assignments.ts';
import { findQuery, queriesIn, replyTo, type Query } from '../../../store/queries.ts';
import { resultsOf } from '../../../store/results.ts';
import { sure } from '../../../text/lists.ts';
import { readInputs, readParam, rowId } from '../../input.ts';
import { changeBy } from '../../lookup.ts';
import { COURSE, coursePath, studentPath } from '../../paths.ts';
import { notFound, page, redirect, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { remarkOn, scoreView } from '../../views/scores.ts';
import { fieldsOf, prose, readFilled, sendBack, withFaults, type Returned } from './form.ts';
import { exchangeView, QUERY_LENGTH } from './own-queries.ts';
import { paged } from './paging.ts';
import { variantView } from './variant-view.ts';

const EXCERPT = 140;

function queriesPath(course: Course): string {
  return `${coursePath(course)}/queries`;
}

function subjectOf(
  query: Query,
  assignments: readonly Assignment[],
): { assignment: Assignment; problem: SetProblem | undefined; title: string } {
  const assignment = sure(assignments.find(({ id }) => id === query.assignmentId));
  const problem = problemsOf(assignment.set).find(({ id }) => id === query.problemId);
  return { assignment, problem, title: `${assignment.set.title}: ${problem?.title ?? query.problemId}` };
}

async function showQueries({ db, course, query: search }: CourseVisit): Promise<Reply> {
  const replied = readInputs(search, z.object({ show: z.enum(['waiting', 'replied']).optional() })).show === 'replied';
  const { rows, paging } = await paged(search, (range) => queriesIn(db.read, course, { ...range, replied }));
  const assignments = await assignmentsOf(db.read, course);
  const queries = rows.map((query) => ({
    href: `${queriesPath(course)}/${query.id}`,
    student: query.member.user.name,
    subject: subjectOf(query, assignments).title,
    excerpt: query.question.length > EXCERPT ? `${query.question.slice(0, EXCERPT)}…` : query.question,
    when: showTime(query.repliedAt ?? query.askedAt, course.timeZone),
    repliedBy: query.repliedBy,
  }));
  return page('grades/queries', 'Grade queries', { href: queriesPath(course), replied, queries, paging });
}

async function queryOf({ db, course, params }: CourseVisit): Promise<Query> {
  return (await findQuery(db.read, course, readParam(params.query, rowId))) ?? notFound();
}

function replyMark({ db }: CourseVisit, { reply }: Query): string {
  return db.sign('reply', reply ?? '');
}

async function queryPage(visit: CourseVisit, returned?: Returned): Promise<Reply> {
  const { db, course, now } = visit;
  const query = await queryOf(visit);
  const { member } = query;
  const { assignment, problem, title } = subjectOf(query, await assignmentsOf(db.read, course));
  const { work, score } = sure((await resultsOf(db, { course, member, now }, [assignment]))[0]);
  const own = score.problems.find((each) => each.problem.id === query.problemId);
  const round = sure(work.rounds.find(({ id }) => id === query.variantId));
  const href = `${queriesPath(course)}/${query.id}`;
  const submissionId =
    readInputs(visit.query, z.object({ submission: rowId.optional() })).submission ?? query.submissionId ?? undefined;
  const data = {
    href,
    subject: title,
    exchange: exchangeView(query, course.timeZone),
    score: own && scoreView(own),
    remark: own ? remarkOn(own) : 'This problem is no longer in the set.',
    work: studentPath(course, member, assignment),
    problemId: problem?.id,
    seen: replyMark(visit, query),
    ...fieldsOf(['reply'], returned ?? { values: { reply: query.reply ?? '' } }),
    variant: await variantView(visit, { problem, round, submissionId, href }),
  };
  const more = {
    crumbs: [{ label: 'Queries', href: queriesPath(course) }],
    notice: returned?.notice,
    status: returned?.status ?? 200,
  };
  return page('grades/query', `Query from ${member.user.name}`, data, more);
}

async function reply(visit: CourseVisit): Promise<Reply> {
  const query = await queryOf(visit);
  const filled = readFilled(visit.form, z.object({ reply: prose(QUERY_LENGTH, 'Write a reply.') }));
  if (!filled.data) return queryPage(visit, withFaults(filled));
  const text = filled.data.reply;
  const unchanged = visit.form._seen?.[0] === replyMark(visit, query);
  if (text === query.reply || (unchanged && (await replyTo(visit.db, changeBy(visit), query, text))))
    return redirect(queriesPath(visit.course), `Your reply to ${query.member.user.name} is on their problem page.`);
  return queryPage(
    visit,
    sendBack(filled, 409, 'Someone else has replied meanwhile, so yours is not sent. Send it again to replace theirs.'),
  );
}

export const queryRoutes: Route[] = [
  get(`${COURSE}/queries`, 'ta', showQueries),
  get(`${COURSE}/queries/:query`, 'ta', (visit) => queryPage(visit)),
  post(`${COURSE}/queries/:query`, 'ta', reply),
];
