/** The one gradebook behind the grid, the students' own pages and every export. */
import { problemsOf } from '../sets/problems.ts';
import { Fraction } from '../text/fraction.ts';
import { sure } from '../text/lists.ts';
import type { Assignment } from './assignment.ts';
import { byName, type Course, type Member } from './people.ts';
import { scoreAssignment, shareOf, sumOf, type AssignmentScore, type Score } from './score.ts';
import { deadlinesOf, grantFor, NO_DEADLINES, type Deadlines } from './terms.ts';
import { NO_WORK, type Marks } from './work.ts';

export interface Column {
  assignment: Assignment;
  /** For a student who is excused from nothing. */
  possible: Fraction;
}

export interface Total extends Score {
  /** By points or by weights, as the course says. Undefined if nothing counts. */
  share: Fraction | undefined;
}

/** What a gradebook keeps of a score. A large class's scores for each problem would be most of its memory. */
export interface Entry extends Omit<AssignmentScore, 'problems' | 'override'> {
  /** Whether staff set points, for the whole or for any problem. */
  adjusted: boolean;
  /** Whether lateness cost something. */
  late: boolean;
}

export function entryOf({ earned, possible, answered, excused, dueAt, override, problems }: AssignmentScore): Entry {
  const adjusted = override !== undefined || problems.some((problem) => problem.override);
  return { earned, possible, answered, excused, dueAt, adjusted, late: problems.some(({ late }) => late) };
}

export interface Row {
  member: Member;
  /** One for each column. */
  scores: Entry[];
  total: Total;
}

export interface Gradebook {
  course: Course;
  /** When it was read. */
  now: Date;
  columns: Column[];
  rows: Row[];
}

/** Scores any number of people on one assignment. */
export function scorerFor(course: Course, assignment: Assignment): (member: Member, work: Marks) => AssignmentScore {
  const problems = problemsOf(assignment.set);
  // Calendar arithmetic is slow, and most of a class has the same dates.
  const known = new Map<string, Deadlines>();
  return (member, work) => {
    const grant = grantFor(assignment.extensions, member);
    const key = `${grant.days} ${grant.extraMinutes}`;
    const deadlines = known.get(key) ?? deadlinesOf(assignment.policy, grant, course.timeZone);
    known.set(key, deadlines);
    return scoreAssignment(assignment, problems, work, member.role === 'student' ? deadlines : NO_DEADLINES);
  };
}

export function totalOf(course: Course, assignments: readonly Assignment[], scores: readonly Score[]): Total {
  const points = sumOf(scores);
  if (course.totalBy === 'points') return { ...points, share: shareOf(points) };
  const weighted = scores.flatMap((score, index): Score[] => {
    const share = shareOf(score);
    const weight = Fraction.of(sure(assignments[index]).policy.weight);
    return share ? [{ earned: share.times(weight), possible: weight }] : [];
  });
  return { ...points, share: shareOf(sumOf(weighted)) };
}

export function columnOf(assignment: Assignment): Column {
  return {
    assignment,
    possible: scoreAssignment(assignment, problemsOf(assignment.set), NO_WORK, NO_DEADLINES).possible,
  };
}

/** Those who are graded: no staff, and nobody who was dropped. */
export function studentsAmong(members: readonly Member[]): Member[] {
  return members.filter(({ role, dropped }) => role === 'student' && !dropped).sort(byName);
}
