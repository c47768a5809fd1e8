/** Deep linking: staff choose assignments inside the platform. It needs no sign-in, and shows only their titles. */
import { deepLinkAnswer } from '../../../lms/lti/deep-link.ts';
import { BadLaunch, type Picking } from '../../../lms/lti/launch.ts';
import { lineItemFor } from '../../../lms/lti/services.ts';
import { assignmentsOf } from '../../../store/assignments.ts';
import { linkOf, noteServices, updateLink, type CourseLink } from '../../../store/platform-links.ts';
import { allowSites } from '../../headers.ts';
import { page, type Page, type Reply } from '../../reply.ts';
import type { Visit } from '../../route.ts';
import { allowFraming, continuePath, LAUNCH, launchUnderway, type Underway } from './exchange.ts';

/** Time for the instructor to save the link in the platform, after which its column is looked for. */
const SAVING_MS = 120_000;

function mayPick({ launch }: Underway, link: CourseLink | undefined): { picking: Picking; link: CourseLink } {
  const { picking, person } = launch;
  if (!picking || person.role === 'student') throw new BadLaunch('Only staff can choose assignments.', 403);
  if (link) return { picking, link };
  throw new BadLaunch(
    "This course is not linked to Lockpoint yet. Open Lockpoint once from the course's menu, or from a link " +
      'with no content selected, and choose the course there. Then come back here.',
    409,
  );
}

export async function pickingPage(visit: Visit, underway: Underway, found: CourseLink | undefined): Promise<Page> {
  const { picking, link } = mayPick(underway, found);
  allowFraming(visit, [underway.platform]);
  return page('lti/pick', 'Choose an assignment', {
    courseTitle: link.course.title,
    multiple: picking.multiple,
    action: continuePath(underway.token, '/assignments'),
    assignments: (await assignmentsOf(visit.db.read, link.course)).map((assignment) => ({
      slug: assignment.slug,
      ...lineItemFor(assignment),
    })),
  });
}

export async function returnPicked(visit: Visit): Promise<Reply> {
  const { db, site, now, form } = visit;
  const underway = await launchUnderway(visit);
  const { platform, launch } = underway;
  const { picking, link } = mayPick(underway, await linkOf(db.read, platform, launch.course));
  const chosen = (await assignmentsOf(db.read, link.course)).filter(({ slug }) => form.assignment?.includes(slug));
  const assignments = form.cancel ? [] : chosen.slice(0, picking.multiple ? undefined : 1);
  if (assignments.length === 0 && !form.cancel) {
    const notice = { tone: 'bad', text: 'Choose an assignment, or cancel.' } as const;
    return { ...(await pickingPage(visit, underway, link)), notice, status: 422 };
  }
  await db.write(async (tx) => {
    await noteServices(tx, link, launch.course);
    await updateLink(tx, link, { refreshAt: new Date(now.getTime() + SAVING_MS) });
  });
  // The policy also covers where the platform redirects the post to.
  allowSites(visit.response, { framers: platform.origins, forms: [picking.returnUrl, ...platform.origins] });
  return page('lti/picked', `Back to ${platform.name}`, {
    action: picking.returnUrl,
    jwt: await deepLinkAnswer(db, { link, picking, assignments, launchUrl: site.url + LAUNCH }, now),
  });
}
