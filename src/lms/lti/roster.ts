/** Brings a course's students into line with the platform's roster. Staff join when they launch. */
import type { Member, User } from '../../course/people.ts';
import type { Change } from '../../store/audit.ts';
import type { Client } from '../../store/client.ts';
import { setDropped } from '../../store/enrol.ts';
import { saveIdentity } from '../../store/identities.ts';
import { membersOf } from '../../store/members.ts';
import { updateLink, type CourseLink } from '../../store/platform-links.ts';
import {
  accountsLike,
  createAccountFor,
  seatedUsers,
  seatsOf,
  takeSeat,
  vacateSeat,
  type Person,
} from '../../store/platform-people.ts';
import { groupBy } from '../../text/lists.ts';
import { recogniser, type Doubt } from './recognise.ts';

export interface RosterPlan {
  /** Not in the course yet, or in it but not known as the platform's. */
  joining: { person: Person; user: User | undefined; matched: boolean; onRoster: boolean }[];
  /** Dropped here, and listed by the platform. */
  returning: Member[];
  /** Brought by this course of the platform, which lists them no longer. */
  leaving: { member: Member; subject: string; staysLinked: boolean }[];
  /** They will be asked who they are when they launch. */
  doubtful: { person: Person; doubt: Doubt }[];
  unchanged: number;
}

export async function planRoster(client: Client, link: CourseLink, listed: readonly Person[]): Promise<RosterPlan> {
  const members = await membersOf(client, link.course);
  const memberOf = new Map(members.map((member) => [member.user.id, member]));
  const students = listed.filter(({ role }) => role === 'student');
  const recognise = recogniser(
    members,
    await accountsLike(client, link.platform.issuer, students, [...memberOf.keys()]),
  );
  const seats = await seatsOf(client, link);
  const seated = new Set(seats.map(({ subject }) => subject));
  const found = students.map((person) => ({ person, who: recognise(person) }));
  const claims = groupBy(found, ({ who }) => (who.as === 'matched' ? who.account.id : undefined));
  const plan: RosterPlan = { joining: [], returning: [], leaving: [], doubtful: [], unchanged: 0 };
  for (const { person, who } of found) {
    const user = 'account' in who ? who.account : undefined;
    const member = user && memberOf.get(user.id);
    const matched = who.as === 'matched';
    if (who.as === 'doubtful') plan.doubtful.push({ person, doubt: who.doubt });
    else if (matched && claims.get(user?.id)?.length !== 1) plan.doubtful.push({ person, doubt: 'ambiguous' });
    else {
      if (member?.dropped && member.role === 'student') plan.returning.push(member);
      if (!member || !seated.has(person.subject)) plan.joining.push({ person, user, matched, onRoster: !!member });
      else if (!member.dropped) plan.unchanged++;
    }
  }
  const subjects = new Set(listed.map(({ subject }) => subject));
  const elsewhere = await seatedUsers(client, link.courseId, link);
  for (const { subject, userId } of seats) {
    const member = memberOf.get(userId);
    if (member?.role === 'student' && !member.dropped && !subjects.has(subject))
      plan.leaving.push({ member, subject, staysLinked: elsewhere.has(userId) });
  }
  return plan;
}

/** Nobody is dropped or restored unless an instructor has `approved` their membership's id. */
export async function applyRoster(
  tx: Client,
  change: Change,
  link: CourseLink,
  listed: readonly Person[],
  approved: Record<'drop' | 'restore', number[]> = { drop: [], restore: [] },
): Promise<{ joined: number; restored: number; dropped: number }> {
  const { issuer } = link.platform;
  const plan = await planRoster(tx, link, listed);
  for (const { person, user, matched } of plan.joining) {
    if (user && matched) await saveIdentity(tx, { issuer, subject: person.subject }, user.id, false);
    await takeSeat(tx, change, link, user ?? (await createAccountFor(tx, issuer, person)), person);
  }
  const restored = plan.returning.filter(({ id }) => approved.restore.includes(id));
  for (const member of restored) await setDropped(tx, change, member, false);
  // Whoever moved to another linked section is only no longer this one's.
  const moved = plan.leaving.filter(({ staysLinked }) => staysLinked);
  const dropped = plan.leaving.filter(({ member, staysLinked }) => !staysLinked && approved.drop.includes(member.id));
  for (const { subject } of [...moved, ...dropped]) await vacateSeat(tx, link, subject);
  for (const { member } of dropped) await setDropped(tx, change, member, true);
  await updateLink(tx, link, { syncedAt: change.now, sweepAt: moved.length > 0 ? change.now : undefined });
  return { joined: plan.joining.length, restored: restored.length, dropped: dropped.length };
}
