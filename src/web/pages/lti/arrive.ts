/** The rest of a launch, in the browser that began it: whose account, which course, and then in. */
import { z } from 'zod';
import type { User } from '../../../course/people.ts';
import { enterCourse, likelyMembers, settleAccount, type Arrival, type Question } from '../../../lms/lti/admit.ts';
import { BadLaunch } from '../../../lms/lti/launch.ts';
import { linkOf, type CourseLink } from '../../../store/platform-links.ts';
import { endLaunch } from '../../../store/platforms.ts';
import { quote } from '../../../text/words.ts';
import { signIn } from '../../cookies.ts';
import { readInputs } from '../../input.ts';
import { assignmentPath, coursePath, signInPath } from '../../paths.ts';
import { page, redirect, type Reply } from '../../reply.ts';
import { endTrip } from '../../round-trip.ts';
import type { Visit } from '../../route.ts';
import { takesPasswords } from '../accounts/passwords.ts';
import { continuePath, launchUnderway, type Underway } from './exchange.ts';
import { showLinking } from './link.ts';
import { pickingPage } from './pick.ts';

const DOUBTS: Readonly<Record<Question['doubt'], string>> = {
  first: 'This is your first visit from there. If you have an account here, connect it, so that you keep your courses.',
  staff: 'Your details match an account that has staff rights. To open it, you must sign in to it once.',
  taken: 'Your details match a student whose account is connected to someone else there.',
  ambiguous: 'Your details match more than one student of this course. Sign in once, to show which is you.',
  id: 'A student of this course has your student ID, but nothing else shows that it is you. If it is, sign in once.',
  elsewhere: 'An account with your details exists already. If it is yours, sign in once to connect it.',
  namesake: 'Someone with your name is in this course already. If that is you, sign in once to connect the account.',
};

function questionPage({ site }: Visit, { token, href, platform, launch }: Underway, question: Question): Reply {
  return page('lti/who', 'Which account is yours?', {
    ...question,
    why: DOUBTS[question.doubt],
    platform: platform.name,
    person: launch.person,
    action: continuePath(token, '/account'),
    signIn: signInPath(href),
    passwords: takesPasswords(site),
  });
}

async function settle(
  { db, user: signedIn }: Visit,
  { platform, launch: { person } }: Underway,
  link: CourseLink | undefined,
  choice?: Arrival['choice'],
): Promise<User | Question> {
  if (!link && person.role !== 'instructor')
    throw new BadLaunch('This course is not linked to Lockpoint yet. An instructor must open it once first.', 403);
  const arrival = { issuer: platform.issuer, person, link, signedIn, choice };
  const likely = await likelyMembers(db.read, arrival);
  return db.write((tx) => settleAccount(tx, arrival, likely));
}

async function enter(visit: Visit, { token, state, launch }: Underway, link: CourseLink, user: User): Promise<Reply> {
  const { member, assignment } = await visit.db.write(async (tx) => {
    await endLaunch(tx, token);
    return enterCourse(tx, { link, launch, user, now: visit.now });
  });
  endTrip(visit, state.text);
  if (member.dropped)
    throw new BadLaunch(`You were dropped from ${link.course.title}. An instructor can restore you.`, 403);
  await signIn(visit, user.id);
  if (assignment) return redirect(assignmentPath(link.course, assignment));
  if (launch.assignment === undefined) return redirect(coursePath(link.course));
  const missing = `The link is for the assignment ${quote(launch.assignment)}, which this course does not have.`;
  return redirect(coursePath(link.course), missing, 'warning');
}

export async function continueLaunch(visit: Visit): Promise<Reply> {
  const underway = await launchUnderway(visit);
  const { platform, launch, state } = underway;
  const link = await linkOf(visit.db.read, platform, launch.course);
  if (state.framed || (link && launch.picking)) return pickingPage(visit, underway, link);
  const who = await settle(visit, underway, link);
  if ('doubt' in who) return questionPage(visit, underway, who);
  if (link) return enter(visit, underway, link, who);
  if (visit.user?.id !== who.id) await signIn(visit, who.id);
  visit.user = who;
  return showLinking(visit);
}

export async function chooseAccount(visit: Visit): Promise<Reply> {
  const underway = await launchUnderway(visit);
  const { platform, launch, state, href } = underway;
  const { choice } = readInputs(visit.form, z.object({ choice: z.enum(['connect', 'separate']) }));
  if (!state.framed) await settle(visit, underway, await linkOf(visit.db.read, platform, launch.course), choice);
  return redirect(href);
}
