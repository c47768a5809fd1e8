/** What a change to an assignment would do to its students, so that staff see it before it is made. */
import { isFixed, problemsOf, type SetProblem } from '../sets/problems.ts';
import type { Assignment } from './assignment.ts';
import { scorerFor } from './gradebook.ts';
import type { Course, Member } from './people.ts';
import { progressOf, type Progress } from './progress.ts';
import type { Score } from './score.ts';
import { termsOf, type Terms } from './terms.ts';
import { roundsOf, type Work } from './work.ts';

export interface StudentWork {
  member: Member;
  work: Work;
}

export interface Move {
  member: Member;
  before: Score;
  after: Score;
}

/** What a change of section does to the assignment with this title. */
export interface SectionMove extends Move {
  title: string;
}

export interface Impact {
  moves: Move[];
  /** Fixed problems that would open again for students who have seen their solutions. */
  repeats: { problem: SetProblem; students: Member[] }[];
}

export interface Moment {
  course: Course;
  now: Date;
}

export function movesAmong(all: readonly Move[]): Move[] {
  return all.filter(
    ({ before, after }) => !before.earned.equals(after.earned) || !before.possible.equals(after.possible),
  );
}

export function falls({ before, after }: Move): boolean {
  return after.earned.compare(before.earned) < 0;
}

export function termsFor({ course, now }: Moment, assignment: Assignment, { member, work }: StudentWork): Terms {
  return termsOf({ assignment, member, startedAt: work.startedAt, zone: course.timeZone, now });
}

/** Where a student stands with a problem now or, if the assignment still lies ahead of them, once they begin. */
export function prospectOf(
  moment: Moment,
  assignment: Assignment,
  problem: SetProblem,
  student: StudentWork,
): Progress {
  const terms = termsFor(moment, assignment, student);
  const ahead = terms.phase === 'not-open' || terms.phase === 'not-started';
  return progressOf(
    assignment,
    problem,
    roundsOf(student.work, problem.id),
    ahead ? { ...terms, phase: 'open' } : terms,
  );
}

export function impactOf(
  moment: Moment,
  before: Assignment,
  after: Assignment,
  students: readonly StudentWork[],
): Impact {
  const [scoreBefore, scoreAfter] = [scorerFor(moment.course, before), scorerFor(moment.course, after)];
  const moves = movesAmong(
    students.map(({ member, work }) => ({
      member,
      before: scoreBefore(member, work),
      after: scoreAfter(member, work),
    })),
  );
  const repeats = problemsOf(after.set)
    .filter(isFixed)
    .map((problem) => {
      const reopens = (assignment: Assignment, student: StudentWork): boolean =>
        prospectOf(moment, assignment, problem, student).needs === 'reopened';
      const seen = students.filter(({ work }) => roundsOf(work, problem.id).at(-1)?.revealed);
      const again = seen.filter((student) => reopens(after, student) && !reopens(before, student));
      return { problem, students: again.map(({ member }) => member) };
    });
  return { moves, repeats: repeats.filter((repeat) => repeat.students.length > 0) };
}
