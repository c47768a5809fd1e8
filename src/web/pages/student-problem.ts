/** For staff: the exact variants that a student was dealt, and each answer with its grading. Looking changes nothing. */
import { z } from 'zod';
import type { Reason } from '../../course/work.ts';
import { promptsOf } from '../../sets/problems.ts';
import { collectDrafts } from '../../store/drafts.ts';
import { loadStanding } from '../../store/standing.ts';
import { submissionsOn } from '../../store/submissions.ts';
import { loadVariant } from '../../store/variants.ts';
import { showPercent } from '../../text/show-score.ts';
import { readInputs, rowId } from '../input.ts';
import { problemSeatOf, studentOf } from '../lookup.ts';
import { coursePath, STUDENT_PROBLEM, studentPath } from '../paths.ts';
import { page, type Reply } from '../reply.ts';
import { get, type CourseVisit, type Route } from '../route.ts';
import { attemptsView } from '../views/attempts.ts';
import { questionView, solutionView } from '../views/question.ts';

const REASONS: Readonly<Record<Reason, string>> = {
  first: 'the first',
  retry: 'another try',
  reopened: 'reopened after the solution was seen',
  staff: 'dealt by staff',
};

const chosen = z.object({ submission: rowId.optional(), variant: rowId.optional() });

async function showProblem(visit: CourseVisit): Promise<Reply> {
  const { db } = visit;
  const seat = await problemSeatOf({ ...visit, member: await studentOf(visit) });
  const { course, member, assignment, problem } = seat;
  const href = studentPath(course, member, assignment, problem.id);
  const crumbs = [
    { label: 'Students', href: `${coursePath(course)}/students` },
    { label: member.user.name, href: studentPath(course, member) },
    { label: assignment.set.title, href: studentPath(course, member, assignment) },
  ];
  const title = `${member.user.name}: ${problem.title}`;
  await collectDrafts(db, seat, member.id);
  const { rounds } = await loadStanding(db.read, seat);
  const wanted = readInputs(visit.query, chosen);
  const round =
    rounds.find(
      ({ id, attempts }) => id === wanted.variant || attempts.some((each) => each.id === wanted.submission),
    ) ?? rounds.at(-1);
  if (!round) return page('student-problem', title, { href }, { crumbs });

  const variant = await loadVariant(db.read, round.id);
  const submissions = await submissionsOn(db.read, round.id, round.kind);
  const shown = submissions.find(({ id }) => id === wanted.submission) ?? submissions.at(-1);
  const data = {
    href,
    variants:
      rounds.length > 1 &&
      rounds.map((each) => ({
        href: `${href}?variant=${each.id}`,
        why: REASONS[each.reason],
        current: each === round,
      })),
    prompts: promptsOf(problem, round.entryId),
    question: questionView(variant.question),
    attempts: attemptsView(submissions, course.timeZone, true, ({ id }) =>
      id === shown?.id ? undefined : `${href}?submission=${id}`,
    ),
    shown: shown && { attempt: shown.attempt, percent: showPercent(shown.score) },
    solution: solutionView(shown?.regradedAgainst ?? variant, shown?.answer, `Attempt ${shown?.attempt ?? ''}`),
  };
  return page('student-problem', title, data, { crumbs });
}

export const studentProblemRoutes: Route[] = [get(STUDENT_PROBLEM, 'ta', showProblem)];
