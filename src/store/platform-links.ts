/** Links between a platform's courses and ours, and between its gradebook's columns and our assignments. */
import type { Course } from '../course/people.ts';
import { sure } from '../text/lists.ts';
import { quote } from '../text/words.ts';
import { audit, type Change } from './audit.ts';
import type { Client } from './client.ts';
import { toCourse } from './courses.ts';
import type * as Row from './generated/sqlite/client.ts';
import { toPlatform, type Platform } from './platforms.ts';

/** A platform's course, as a launch describes it. */
export interface PlatformCourse {
  deploymentId: string;
  externalId: string;
  title: string;
  /** Our own address, at which the launch arrived. */
  toolUrl: string;
  membersUrl?: string | undefined;
  lineItemsUrl?: string | undefined;
  scopes: string[];
}

export interface CourseLink extends Omit<Row.LtiContext, 'scopes'> {
  course: Course;
  platform: Platform;
  scopes: string[];
}

export type LineItem = Row.LineItem;

interface Which {
  id?: number;
  courseId?: number;
  platformId?: number;
  deploymentId?: string;
  externalId?: string;
}

export async function findLinks(client: Client, where: Which = {}): Promise<CourseLink[]> {
  const include = { course: true, platform: true };
  return (await client.ltiContext.findMany({ where, include, orderBy: { id: 'asc' } })).map((row) => ({
    ...row,
    course: toCourse(row.course),
    platform: toPlatform(row.platform),
    scopes: row.scopes.split(' ').filter(Boolean),
  }));
}

export async function linkOf(
  client: Client,
  { id }: Platform,
  { deploymentId, externalId }: PlatformCourse,
): Promise<CourseLink | undefined> {
  return (await findLinks(client, { platformId: id, deploymentId, externalId }))[0];
}

export async function linkCourse(
  tx: Client,
  change: Change,
  platform: Platform,
  theirs: PlatformCourse,
): Promise<CourseLink> {
  const { course, now } = change;
  const times = { sweepAt: now, refreshAt: now };
  await tx.ltiContext.create({
    data: { ...theirs, ...times, scopes: theirs.scopes.join(' '), courseId: course.id, platformId: platform.id },
  });
  await audit(tx, change, `Linked the course ${quote(theirs.title)} of ${platform.name}.`);
  return sure(await linkOf(tx, platform, theirs));
}

export async function unlinkCourse(tx: Client, change: Change, { id, title, platform }: CourseLink): Promise<void> {
  const { count } = await tx.ltiContext.deleteMany({ where: { id } });
  if (count > 0) await audit(tx, change, `Unlinked the course ${quote(title)} of ${platform.name}.`);
}

export async function updateLink(
  tx: Client,
  { id }: CourseLink,
  data: Partial<Pick<CourseLink, 'sweepAt' | 'refreshAt' | 'syncedAt' | 'trouble'>>,
): Promise<void> {
  await tx.ltiContext.updateMany({ where: { id }, data });
}

/** Not every launch names every service, so what one leaves out is kept. */
export async function noteServices(tx: Client, link: CourseLink, theirs: PlatformCourse): Promise<void> {
  const { title, toolUrl, membersUrl, lineItemsUrl } = theirs;
  const scopes = lineItemsUrl === undefined ? undefined : theirs.scopes.join(' ');
  const before = { ...link, scopes: link.scopes.join(' ') };
  const data = { title, toolUrl, membersUrl, lineItemsUrl, scopes };
  if (Object.entries(data).some(([name, value]) => value !== undefined && value !== before[name as keyof typeof data]))
    await tx.ltiContext.update({ where: { id: link.id }, data });
}

export async function lineItemsOf(client: Client, { id }: CourseLink): Promise<LineItem[]> {
  return client.lineItem.findMany({ where: { contextId: id }, orderBy: { id: 'asc' } });
}

export function pathOf(url: string): string {
  const { pathname, search } = new URL(url);
  return pathname + search;
}

/** From now on this assignment's scores go to this column. */
export async function bindLineItem(
  tx: Client,
  link: CourseLink,
  { url, assignmentId }: Pick<LineItem, 'url' | 'assignmentId'>,
  now: Date,
): Promise<void> {
  const key = { contextId: link.id, path: pathOf(url) };
  const before = await tx.lineItem.findUnique({ where: { contextId_path: key } });
  if (before?.assignmentId === assignmentId && before.url === url) return;
  const data = { url, assignmentId };
  await tx.lineItem.upsert({ where: { contextId_path: key }, create: { ...key, ...data }, update: data });
  if (before?.assignmentId !== assignmentId) await updateLink(tx, link, { sweepAt: now });
}

/** A column is taken to be deleted only if the platform both leaves it off its list and refuses scores for it. */
export async function dropDeletedLineItems(tx: Client, { id }: CourseLink, listed: readonly string[]): Promise<void> {
  const deliveries = { some: { state: 'failed' } };
  await tx.lineItem.deleteMany({ where: { contextId: id, path: { notIn: listed.map(pathOf) }, deliveries } });
}
