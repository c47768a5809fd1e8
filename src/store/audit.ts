import type { Course } from '../course/people.ts';
import type { Client } from './client.ts';

/** Who changes something in a course, and when. */
export interface Change {
  course: Course;
  /** A person's name, or "the command line". */
  actor: string;
  now: Date;
}

/** Call it in the same write as any change that can move a grade. `what` names no student: `memberId` does. */
export async function audit(
  tx: Client,
  { course, actor, now }: Change,
  what: string,
  memberId?: number,
): Promise<void> {
  await tx.auditEntry.create({ data: { courseId: course.id, at: now, actor, what, memberId } });
}
