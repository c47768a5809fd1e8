import { policySchema, type Assignment, type Extension, type Policy } from '../course/assignment.ts';
import type { Course } from '../course/people.ts';
import type { NamedSet } from '../sets/files.ts';
import type { ProblemSet } from '../sets/format.ts';
import { audit, type Change } from './audit.ts';
import type { Client } from './client.ts';
import type * as Row from './generated/sqlite/client.ts';

function toAssignment(row: Row.Assignment & { extensions: Extension[] }): Assignment {
  return {
    id: row.id,
    slug: row.slug,
    version: row.version,
    set: JSON.parse(row.content) as ProblemSet,
    policy: policySchema.parse(JSON.parse(row.policy)),
    waivers: JSON.parse(row.waivers) as Assignment['waivers'],
    extensions: row.extensions,
  };
}

/** In the order in which they were first published. */
export async function assignmentsOf(client: Client, course: Course): Promise<Assignment[]> {
  const where = { courseId: course.id };
  return (await client.assignment.findMany({ where, include: { extensions: true }, orderBy: { id: 'asc' } })).map(
    toAssignment,
  );
}

export async function findAssignment(client: Client, course: Course, slug: string): Promise<Assignment | undefined> {
  const row = await client.assignment.findUnique({
    where: { courseId_slug: { courseId: course.id, slug } },
    include: { extensions: true },
  });
  return row ? toAssignment(row) : undefined;
}

export interface Publication {
  slug: string;
  version: number;
  outcome: 'added' | 'updated' | 'unchanged';
}

/** A changed set becomes a new version. What students have been dealt stays as it is. */
export async function publishSet(tx: Client, change: Change, { slug, set }: NamedSet): Promise<Publication> {
  const courseId = change.course.id;
  const where = { courseId_slug: { courseId, slug } };
  const content = JSON.stringify(set);
  const before = await tx.assignment.findUnique({ where });
  if (before?.content === content) return { slug, version: before.version, outcome: 'unchanged' };
  const version = (before?.version ?? 0) + 1;
  const { id } = await tx.assignment.upsert({
    where,
    create: { courseId, slug, version, content },
    update: { version, content },
  });
  await tx.setVersion.create({
    data: { assignmentId: id, number: version, content, author: change.actor, publishedAt: change.now },
  });
  await audit(tx, change, `Published version ${version} of "${set.title}".`);
  return { slug, version, outcome: before ? 'updated' : 'added' };
}

export async function savePolicy(tx: Client, { id }: Assignment, policy: Policy): Promise<void> {
  await tx.assignment.update({ where: { id }, data: { policy: JSON.stringify(policy) } });
}
