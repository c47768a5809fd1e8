/** A change that moves scores or reopens a fixed problem is shown first, and made only if it is confirmed as shown. */
import type { Assignment } from '../../../course/assignment.ts';
import { falls, type Impact, type Move } from '../../../course/impact.ts';
import type { Course } from '../../../course/people.ts';
import { showScore } from '../../../course/policy-words.ts';
import type { Amending } from '../../../store/amendments.ts';
import type { Fraction } from '../../../text/fraction.ts';
import { count } from '../../../text/words.ts';
import { answerPart } from '../../input.ts';
import { changeBy } from '../../lookup.ts';
import { studentPath } from '../../paths.ts';
import type { CourseVisit } from '../../route.ts';

export const NOT_YET = 'Nothing is changed yet. Look at what this would do, and then confirm it.';

export function hasEffects({ moves, repeats }: Impact): boolean {
  return moves.length + repeats.length > 0;
}

function digestOf({ db, form }: CourseVisit, { moves, repeats }: Impact): string {
  return db.sign(
    'impact',
    JSON.stringify(answerPart(form)),
    ...moves.map(({ member, before, after }) => `${member.id} ${showScore(before)} ${showScore(after)}`),
    ...repeats.map(({ problem, students }) => `${problem.id} ${students.map(({ id }) => id).join()}`),
  );
}

export function amendingBy(visit: CourseVisit, assignment: Assignment, needsLook = hasEffects): Amending {
  return {
    db: visit.db,
    change: changeBy(visit),
    assignment,
    accepts: (impact) => !needsLook(impact) || visit.form._confirmed?.[0] === digestOf(visit, impact),
  };
}

export function describeMoves(moves: readonly Move[]): string {
  return moves.length === 0
    ? 'No score moved.'
    : `The ${moves.length === 1 ? 'score' : 'scores'} of ${count(moves.length, 'student')} moved.`;
}

function showDifference(before: Fraction, after: Fraction): string {
  const order = after.compare(before);
  const size = after.plus(before.times(-1)).times(order).round(2);
  return order === 0 ? '0' : `${order > 0 ? '+' : '−'}${size === 0 ? '<0.01' : size}`;
}

/** For the partial `grades/moves`. Those who lose points come first, since they are the ones who will ask. */
export function movesView(course: Course, assignment: Assignment, moves: readonly Move[]): object[] {
  return moves
    .toSorted((a, b) => Number(falls(b)) - Number(falls(a)))
    .map(({ member, before, after }) => ({
      name: member.user.name,
      href: studentPath(course, member, assignment),
      before: showScore(before),
      after: showScore(after),
      difference: showDifference(before.earned, after.earned),
    }));
}

/** For the partial `grades/impact`, which goes inside the form that was sent. */
export function impactView(visit: CourseVisit, assignment: Assignment, impact: Impact): object {
  return {
    digest: digestOf(visit, impact),
    moves: movesView(visit.course, assignment, impact.moves),
    repeats: impact.repeats.map(({ problem, students }) => ({
      title: problem.title,
      names: students.map(({ user }) => user.name).join('; '),
    })),
  };
}

/** A page that asks to confirm a press of a button, which has no form to come back to. */
export function confirmView(visit: CourseVisit, assignment: Assignment, impact: Impact, back: string): object {
  const sent = Object.entries(answerPart(visit.form)).flatMap(([name, values = []]) =>
    values.map((value) => ({ name, value })),
  );
  return { sent, back, impact: impactView(visit, assignment, impact) };
}
