/** The addresses that many pages link to, and the route patterns that match them. */
import type { Assignment } from '../course/assignment.ts';
import type { Course, Member } from '../course/people.ts';

export const COURSE = '/courses/:course';
export const ASSIGNMENT = `${COURSE}/assignments/:assignment`;
export const PROBLEM = `${ASSIGNMENT}/problems/:problem`;
export const STUDENT = `${COURSE}/students/:student`;
export const STUDENT_WORK = `${STUDENT}/assignments/:assignment`;
export const STUDENT_PROBLEM = `${STUDENT_WORK}/problems/:problem`;

export function coursePath(course: Pick<Course, 'slug'>): string {
  return `/courses/${course.slug}`;
}

export function assignmentPath(course: Course, assignment: Pick<Assignment, 'slug'>): string {
  return `${coursePath(course)}/assignments/${assignment.slug}`;
}

export function problemPath(course: Course, assignment: Assignment, problemId: string): string {
  return `${assignmentPath(course, assignment)}/problems/${problemId}`;
}

/** Staff's view of a student, of their work on an assignment, or on one problem of it. */
export function studentPath(
  course: Course,
  student: Pick<Member, 'id'>,
  assignment?: Assignment,
  problemId?: string,
): string {
  const work = assignment ? `/assignments/${assignment.slug}` : '';
  return `${coursePath(course)}/students/${student.id}${work}${problemId === undefined ? '' : `/problems/${problemId}`}`;
}

export function signInPath(next: string): string {
  return `/sign-in?next=${encodeURIComponent(next)}`;
}
