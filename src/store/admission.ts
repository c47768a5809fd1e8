import type { User } from '../course/people.ts';
import type { Client } from './client.ts';
import { toCourse } from './courses.ts';
import type * as Row from './generated/sqlite/client.ts';
import { toMember, type Enrolment } from './members.ts';
import { findRow } from './sql.ts';

/** A person's place in a course, unless they were dropped. Every request in a course asks this. */
export async function enrolmentIn(client: Client, user: User, slug: string): Promise<Enrolment | undefined> {
  const course = await findRow<Row.Course>(client, 'Course', { slug });
  const member =
    course && (await findRow<Row.Membership>(client, 'Membership', { userId: user.id, courseId: course.id }));
  return course && member?.droppedAt === null
    ? { course: toCourse(course), member: toMember(member, user) }
    : undefined;
}
