/** Erases a person. Their own rows go by cascade; their name is taken out of the rows that stay. */
import type { User } from '../course/people.ts';
import { InputError } from '../text/input-error.ts';
import { unique } from '../text/lists.ts';
import { list } from '../text/words.ts';
import { audit } from './audit.ts';
import type { Client } from './client.ts';
import { toCourse } from './courses.ts';
import type { Membership } from './generated/sqlite/client.ts';
import { endLaunchesOf } from './platforms.ts';

const ERASED = 'an erased person';

/** The one way to change a name: the old one is remembered, since audit entries keep it. */
export async function renameUser(tx: Client, user: Pick<User, 'id' | 'name'>, name: string): Promise<void> {
  if (name === user.name) return;
  const former = { userId: user.id, name: user.name };
  await tx.formerName.upsert({ where: { userId_name: former }, create: former, update: {} });
  await tx.user.update({ where: { id: user.id }, data: { name } });
}

/** Matches whole words only: "Student 1" is not in "Student 10". */
function patternFor(words: readonly string[]): RegExp {
  const escaped = words.toSorted((a, b) => b.length - a.length).map((word) => word.replace(/[$(-+.?[-^{-}]/g, '\\$&'));
  return new RegExp(`(?<![\\p{L}\\p{N}])(?:${escaped.join('|')})(?![\\p{L}\\p{N}])`, 'giu');
}

async function eraseSignatures(tx: Client, courseId: number, names: string[]): Promise<void> {
  const named = { in: names };
  await tx.auditEntry.updateMany({ where: { courseId, actor: named }, data: { actor: ERASED } });
  await tx.setVersion.updateMany({ where: { assignment: { courseId }, author: named }, data: { author: ERASED } });
  await tx.setDraft.updateMany({ where: { courseId, author: named }, data: { author: ERASED } });
  await tx.gradeQuery.updateMany({ where: { member: { courseId }, repliedBy: named }, data: { repliedBy: ERASED } });
}

async function eraseMentions(tx: Client, courseId: number, pattern: RegExp): Promise<void> {
  const clean = (text: string): string => text.replace(pattern, ERASED);
  const mentions = (text: string | null): boolean => text !== null && clean(text) !== text;
  for (const { id, what } of await tx.auditEntry.findMany({ where: { courseId } })) {
    if (mentions(what)) await tx.auditEntry.update({ where: { id }, data: { what: clean(what) } });
  }
  for (const { id, question, reply } of await tx.gradeQuery.findMany({ where: { member: { courseId } } })) {
    if (mentions(question) || mentions(reply))
      await tx.gradeQuery.update({ where: { id }, data: { question: clean(question), reply: reply && clean(reply) } });
  }
  for (const row of await tx.override.findMany({ where: { member: { courseId } } })) {
    const where = { assignmentId: row.assignmentId, memberId: row.memberId, problemId: row.problemId };
    if (mentions(row.reason)) await tx.override.updateMany({ where, data: { reason: clean(row.reason) } });
  }
}

async function checkReplaceable(tx: Client, { id, isAdmin }: Pick<User, 'id' | 'isAdmin'>): Promise<void> {
  if (isAdmin && (await tx.user.count({ where: { isAdmin } })) === 1)
    throw new InputError('This is the only administrator. Make someone else one first.');
  const teaches = { role: 'instructor', droppedAt: null };
  const alone = await tx.course.findMany({
    where: { memberships: { some: { ...teaches, userId: id }, none: { ...teaches, userId: { not: id } } } },
  });
  if (alone.length > 0)
    throw new InputError(`This is the only instructor of ${list(alone.map(({ title }) => title))}. Add another first.`);
}

export async function erasePerson(tx: Client, id: number, by: User, now: Date): Promise<void> {
  const person = await tx.user.findUnique({ where: { id }, include: { memberships: true, formerNames: true } });
  if (!person) return;
  await checkReplaceable(tx, person);
  await endLaunchesOf(tx, id);
  await tx.user.delete({ where: { id } });
  const names = unique([person.name, ...person.formerNames.map(({ name }) => name)]);
  // Someone who is known only by a numeric login must not take the scores in the log with them.
  const words = [...names, person.email ?? ''].filter((word) => /\p{L}/u.test(word));
  const namesakes = await tx.user.findMany({ where: { name: { in: names } }, include: { memberships: true } });

  // Every course, since an administrator acts in courses without being in them.
  for (const course of await tx.course.findMany()) {
    const placeOf = (who: { memberships: Membership[] }): Membership | undefined =>
      who.memberships.find(({ courseId }) => courseId === course.id);
    const place = placeOf(person);
    const wasStaff = place !== undefined && place.role !== 'student';
    // Entries are signed by name. Where this person was not on the staff, those are more likely a namesake's.
    const taken = wasStaff ? [] : namesakes.filter((one) => one.isAdmin || placeOf(one)).map(({ name }) => name);
    const theirs = names.filter((name) => !taken.includes(name));
    await eraseSignatures(tx, course.id, theirs);
    if (!place) continue;
    if (words.length > 0) await eraseMentions(tx, course.id, patternFor(words));
    const change = { course: toCourse(course), actor: by.id === id ? ERASED : by.name, now };
    await audit(tx, change, 'Erased a member of the course, with all their work.');
  }
}
