import type { Course } from '../course/people.ts';
import type { Rules } from '../solver/rules.ts';
import { InputError } from '../text/input-error.ts';
import { quote, suggest } from '../text/words.ts';
import type { Client } from './client.ts';
import type * as Row from './generated/sqlite/client.ts';

export function toCourse(row: Row.Course): Course {
  return { ...row, rules: JSON.parse(row.rules) as Partial<Rules>, totalBy: row.totalBy as Course['totalBy'] };
}

export async function findCourse(client: Client, slug: string): Promise<Course | undefined> {
  const row = await client.course.findUnique({ where: { slug } });
  return row ? toCourse(row) : undefined;
}

export async function courseNamed(client: Client, slug: string): Promise<Course> {
  const course = await findCourse(client, slug);
  if (course) return course;
  const known = (await client.course.findMany()).map((row) => row.slug);
  const mend = known.length > 0 ? suggest(slug, known) : 'This installation has no courses yet.';
  throw new InputError(`There is no course ${quote(slug)}. ${mend}`);
}

export async function createCourse(tx: Client, data: Pick<Course, 'slug' | 'title' | 'timeZone'>): Promise<Course> {
  return toCourse(await tx.course.create({ data }));
}

export async function setCourseRules(tx: Client, { id }: Course, rules: Partial<Rules>): Promise<void> {
  await tx.course.update({ where: { id }, data: { rules: JSON.stringify(rules) } });
}
