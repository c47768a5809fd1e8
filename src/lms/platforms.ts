/** The gradebook as each platform's import takes it. */
import type { Column, Entry, Gradebook } from '../course/gradebook.ts';
import type { Member } from '../course/people.ts';
import { shareOf } from '../course/score.ts';
import type { Fraction } from '../text/fraction.ts';
import { groupBy, sure } from '../text/lists.ts';
import { showPoints } from '../text/show-score.ts';
import type { Cell } from './csv.ts';

export const PLATFORM_IDS = ['canvas', 'moodle', 'blackboard', 'brightspace'] as const;
export type PlatformId = (typeof PLATFORM_IDS)[number];

interface Platform {
  name: string;
  /** What it knows a student by, in words. */
  needs: string;
  knows(member: Member): boolean;
  headings: string[];
  identify(member: Member): Cell[];
  title(title: string, possible: number): string;
  excused: string | null;
}

/** Canvas skips a column with one of these in its title, and takes a closing "(123)" for an assignment's id. */
function canvasTitle(title: string): string {
  return title.replace(/(Current|Final|Override) (?=Score|Points|Grade|Status)/g, '$1-').replace(/\((\d+)\)$/, '[$1]');
}

export const PLATFORMS: Readonly<Record<PlatformId, Platform>> = {
  canvas: {
    name: 'Canvas',
    needs: 'student ID, login or e-mail address',
    knows: ({ user, studentId }) => (studentId ?? user.login ?? user.email) !== null,
    headings: ['Student', 'ID', 'SIS User ID', 'SIS Login ID', 'Section'],
    identify: ({ user, studentId, section }) => [user.name, null, studentId, user.login ?? user.email, section],
    title: canvasTitle,
    excused: 'EX',
  },
  moodle: {
    name: 'Moodle',
    needs: 'e-mail address',
    knows: ({ user }) => user.email !== null,
    headings: ['Email address'],
    identify: ({ user }) => [user.email],
    title: (title) => title,
    excused: null,
  },
  blackboard: {
    name: 'Blackboard',
    needs: 'login',
    knows: ({ user }) => user.login !== null,
    headings: ['Username'],
    identify: ({ user }) => [user.login],
    title: (title, possible) => `${title.replaceAll('|', '/')} [Total Pts: ${possible} Score]`,
    excused: null,
  },
  brightspace: {
    name: 'Brightspace',
    needs: 'student ID or login',
    knows: ({ user, studentId }) => (studentId ?? user.login) !== null,
    headings: ['OrgDefinedId', 'Username'],
    identify: ({ user, studentId }) => [studentId, user.login],
    title: (title) => `${title} Points Grade`,
    excused: null,
  },
};

/**
 * A platform's column has one maximum for everyone. A student who is excused from a problem has a lower one here, so
 * their points are scaled to keep their percentage. Undefined if nothing counts for them.
 */
export function pointsOutOf(score: Entry, maximum: Fraction): number | undefined {
  const share = shareOf(score);
  if (share) return showPoints(share.times(maximum), maximum);
  return score.excused || !maximum.equals(0) ? undefined : showPoints(score.earned, 0);
}

/** Two assignments with one title are told apart by their short names. */
export function titlesOf(columns: readonly Column[]): string[] {
  const sharing = groupBy(columns, ({ assignment }) => assignment.set.title);
  return columns.map(({ assignment: { set, slug } }) =>
    sure(sharing.get(set.title)).length > 1 ? `${set.title} - ${slug}` : set.title,
  );
}

/** Those whom the platform could not identify are left out, since one such row can fail the whole import. */
export function platformTable(id: PlatformId, { columns, rows }: Gradebook): Cell[][] {
  const platform = PLATFORMS[id];
  const maxima = columns.map(({ possible }) => showPoints(possible, possible));
  const titles = titlesOf(columns).map((title, index) => platform.title(title, sure(maxima[index])));
  const heading = [...platform.headings, ...titles];
  const body = rows
    .filter(({ member }) => platform.knows(member))
    .map(({ member, scores }) => [
      ...platform.identify(member),
      ...scores.map((score, index) => pointsOutOf(score, sure(columns[index]).possible) ?? platform.excused),
    ]);
  if (id === 'canvas') return [heading, ['Points Possible', null, null, null, null, ...maxima], ...body];
  if (id === 'brightspace') return [[...heading, 'End-of-Line Indicator'], ...body.map((row) => [...row, '#'])];
  return [heading, ...body];
}

/** Who is missing from that file, and why. */
export function leftOutOf(id: PlatformId, students: readonly Member[]): { names: string[]; why: string } {
  const platform = PLATFORMS[id];
  return {
    names: students.filter((member) => !platform.knows(member)).map(({ user }) => user.name),
    why: `${platform.name} knows students by their ${platform.needs}`,
  };
}
