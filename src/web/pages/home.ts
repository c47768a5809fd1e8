import { ROLE_NAMES } from '../../course/people.ts';
import { enrolmentsOf } from '../../store/members.ts';
import { coursePath } from '../paths.ts';
import { page, redirect, type Reply } from '../reply.ts';
import { get, type Route, type Visit } from '../route.ts';

async function showHome({ db, user }: Visit): Promise<Reply> {
  if (!user) return redirect('/sign-in');
  const courses = (await enrolmentsOf(db.read, user)).map(({ course, member }) => ({
    title: course.title,
    href: coursePath(course),
    role: ROLE_NAMES[member.role],
  }));
  return page('home', 'Your courses', { courses });
}

export const homeRoutes: Route[] = [get('/', 'anyone', showHome)];
