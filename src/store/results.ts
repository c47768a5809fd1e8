/** Scores, as they stand now. */
import type { Assignment } from '../course/assignment.ts';
import { gradebookOf, scorerFor, studentsAmong, type Gradebook } from '../course/gradebook.ts';
import type { Course, Member } from '../course/people.ts';
import type { AssignmentScore } from '../course/score.ts';
import type { StudentResult } from '../course/statistics.ts';
import type { Terms } from '../course/terms.ts';
import type { Work } from '../course/work.ts';
import { sure } from '../text/lists.ts';
import { assignmentsOf } from './assignments.ts';
import type { Database } from './database.ts';
import { collectDrafts } from './drafts.ts';
import { membersOf } from './members.ts';
import { termsAt, whoseSeat } from './standing.ts';
import { loadWork } from './work.ts';

export interface OwnResult {
  assignment: Assignment;
  work: Work;
  terms: Terms;
  score: AssignmentScore;
}

/** One person's results in these assignments. */
export async function resultsOf(
  db: Database,
  { course, member, now }: { course: Course; member: Member; now: Date },
  assignments: readonly Assignment[],
): Promise<OwnResult[]> {
  for (const assignment of assignments) await collectDrafts(db, { course, assignment, now }, member.id);
  const assignmentId = assignments.length === 1 ? assignments[0]?.id : undefined;
  const workOf = await loadWork(db.read, { memberId: member.id, assignmentId });
  return assignments.map((assignment) => {
    const work = workOf(whoseSeat({ assignment, member }));
    const terms = termsAt({ course, member, assignment, now }, work.startedAt);
    return { assignment, work, terms, score: scorerFor(course, assignment)(member, work) };
  });
}

async function classWork(
  db: Database,
  course: Course,
  assignment: Assignment,
  now: Date,
): Promise<(member: Member) => Work> {
  await collectDrafts(db, { course, assignment, now });
  const workOf = await loadWork(db.read, { assignmentId: assignment.id });
  return (member) => workOf(whoseSeat({ assignment, member }));
}

export async function classResults(
  db: Database,
  course: Course,
  assignment: Assignment,
  now: Date,
): Promise<StudentResult[]> {
  const workOf = await classWork(db, course, assignment, now);
  const score = scorerFor(course, assignment);
  return studentsAmong(await membersOf(db.read, course)).map((member) => {
    const work = workOf(member);
    return { member, work, score: score(member, work) };
  });
}

export async function loadGradebook(db: Database, course: Course, now: Date): Promise<Gradebook> {
  const assignments = await assignmentsOf(db.read, course);
  const work = new Map<Assignment, (member: Member) => Work>();
  for (const assignment of assignments) work.set(assignment, await classWork(db, course, assignment, now));
  const members = await membersOf(db.read, course);
  return gradebookOf(course, assignments, members, (member, assignment) => sure(work.get(assignment))(member));
}
