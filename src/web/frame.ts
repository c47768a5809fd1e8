/** What surrounds every page: who is signed in, the course's tabs and the way back up. */
import { isAtLeast, ROLE_NAMES, type Role } from '../course/people.ts';
import { ASSET_PATH } from './assets.ts';
import { formToken, takeNotice } from './cookies.ts';
import { coursePath } from './paths.ts';
import type { Page } from './reply.ts';
import type { CourseVisit, Visit } from './route.ts';

const TABS: readonly { label: string; path: string; role: Role }[] = [
  { label: 'Assignments', path: '', role: 'student' },
  { label: 'Practice', path: '/practice', role: 'student' },
  { label: 'Students', path: '/students', role: 'ta' },
  { label: 'Gradebook', path: '/gradebook', role: 'instructor' },
  { label: 'Rules', path: '/rules', role: 'instructor' },
];

function courseFrame({ course, member, request }: CourseVisit): object {
  const base = coursePath(course);
  const tabs = TABS.filter(({ role }) => isAtLeast(member.role, role));
  const current = tabs.findLast(({ path }) => request.path.startsWith(base + path));
  return {
    course: { title: course.title, href: base, timeZone: course.timeZone },
    role: ROLE_NAMES[member.role],
    isStaff: isAtLeast(member.role, 'ta'),
    isInstructor: isAtLeast(member.role, 'instructor'),
    tabs: tabs.map((tab) => ({ label: tab.label, href: base + tab.path, current: tab === current })),
  };
}

/** Templates reach these as `@root.csrf` and so on. */
export function frameOf(visit: Visit | CourseVisit, { title, crumbs, notice }: Page): object {
  return {
    title,
    crumbs,
    notice: notice ?? takeNotice(visit),
    assets: ASSET_PATH,
    csrf: formToken(visit),
    user: visit.user,
    ...('course' in visit && courseFrame(visit)),
  };
}
