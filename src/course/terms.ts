/** What one person may do and see in one assignment, at one moment. Every page and score goes by this. */
import type { Assignment, Extension, Policy } from './assignment.ts';
import type { Member } from './people.ts';
import { addDays, MINUTE_MS } from './time.ts';

export type Phase = 'not-open' | 'not-started' | 'open' | 'late' | 'closed';

/** One person's own dates, with their extensions. */
export interface Deadlines {
  dueAt: Date | undefined;
  closesAt: Date | undefined;
  /** The end of each late day that has a credit of its own. */
  lateUntil: Date[];
}

export interface Terms extends Deadlines {
  phase: Phase;
  minutes: number | undefined;
  /** When answers stop: at closing, or when the time limit runs out. */
  endsAt: Date | undefined;
  extraAttempts: number;
  showsScores: boolean;
  /** For problems that are finished. */
  showsSolutions: boolean;
}

export type Grant = Pick<Extension, 'days' | 'extraMinutes' | 'extraAttempts'>;

export function largestOf(grants: readonly Grant[]): Grant {
  const most = (key: keyof Grant): number => Math.max(0, ...grants.map((each) => each[key]));
  return { days: most('days'), extraMinutes: most('extraMinutes'), extraAttempts: most('extraAttempts') };
}

export function appliesTo(
  extension: Pick<Extension, 'memberId' | 'section'>,
  { id, section }: Pick<Member, 'id' | 'section'>,
): boolean {
  return extension.memberId === id || (section !== null && extension.section === section);
}

/** A student's own extensions and their section's do not add up: the largest of each counts. */
export function grantFor(extensions: readonly Extension[], member: Pick<Member, 'id' | 'section'>): Grant {
  return largestOf(extensions.filter((each) => appliesTo(each, member)));
}

/** Minutes that are granted after time ran out would already be over, so they run from the grant. */
function timeUpAt(startedAt: Date, minutes: number, own: readonly Extension[]): Date {
  let end = startedAt.getTime() + minutes * MINUTE_MS;
  let given = 0;
  for (const { extraMinutes, grantedAt } of own.toSorted((a, b) => a.id - b.id)) {
    if (extraMinutes <= given) continue;
    end = Math.max(end, grantedAt?.getTime() ?? end) + (extraMinutes - given) * MINUTE_MS;
    given = extraMinutes;
  }
  return new Date(end);
}

export function deadlinesOf(policy: Policy, { days, extraMinutes }: Grant, zone: string): Deadlines {
  // Extra time would be no use if closing cut it off, so it moves the dates too.
  const moved = (time: Date | undefined): Date | undefined =>
    time && new Date(addDays(time, days, zone).getTime() + extraMinutes * MINUTE_MS);
  const dueAt = moved(policy.dueAt);
  return {
    dueAt,
    closesAt: moved(policy.closesAt) ?? dueAt,
    lateUntil: dueAt ? policy.latePercents.slice(1).map((_, day) => addDays(dueAt, day + 1, zone)) : [],
  };
}

/** The very moment of a deadline is still in time. */
export function isPast(deadline: Date | undefined, now: Date): boolean {
  return deadline !== undefined && now.getTime() > deadline.getTime();
}

export const NO_DEADLINES: Deadlines = { dueAt: undefined, closesAt: undefined, lateUntil: [] };

/** Staff try an assignment whenever they like, and their work counts nowhere. */
const STAFF_TERMS: Terms = {
  ...NO_DEADLINES,
  phase: 'open',
  minutes: undefined,
  endsAt: undefined,
  extraAttempts: 0,
  showsScores: true,
  showsSolutions: true,
};

export interface Situation {
  assignment: Pick<Assignment, 'policy' | 'extensions'>;
  member: Pick<Member, 'id' | 'role' | 'section'>;
  /** When they started the clock, if there is one. */
  startedAt: Date | undefined;
  zone: string;
  now: Date;
}

export function termsOf({ assignment, member, startedAt, zone, now }: Situation): Terms {
  if (member.role !== 'student') return STAFF_TERMS;
  const { policy, extensions } = assignment;
  const own = extensions.filter((each) => appliesTo(each, member));
  const grant = largestOf(own);
  const { days, extraMinutes, extraAttempts } = grant;
  const { dueAt, closesAt, lateUntil } = deadlinesOf(policy, grant, zone);
  const minutes = policy.minutes === undefined ? undefined : policy.minutes + extraMinutes;
  const timeUp = startedAt && policy.minutes !== undefined ? timeUpAt(startedAt, policy.minutes, own) : undefined;
  const endsAt = timeUp && !isPast(closesAt, timeUp) ? timeUp : closesAt;

  let phase: Phase = isPast(dueAt, now) ? 'late' : 'open';
  if (minutes !== undefined && !startedAt) phase = 'not-started';
  if (isPast(endsAt, now)) phase = 'closed';
  if (policy.opensAt && now < policy.opensAt) phase = 'not-open';

  // A release is for the class. Whoever still has an exam or an extension ahead of them must wait.
  const released = policy.released && (phase === 'closed' || (minutes === undefined && days + extraMinutes === 0));
  const lastClose = (): Date | undefined => deadlinesOf(policy, largestOf(extensions), zone).closesAt;
  const isDue = (when: Policy['scores'] | Policy['solutions']): boolean => {
    if (released || when === 'at-once' || when === 'when-finished') return true;
    return when !== 'on-release' && isPast(when === 'after-close' ? closesAt : lastClose(), now);
  };
  const showsScores = isDue(policy.scores);
  const showsSolutions = showsScores && isDue(policy.solutions);
  return { dueAt, closesAt, lateUntil, phase, minutes, endsAt, extraAttempts, showsScores, showsSolutions };
}

export function takesAnswers({ phase }: Terms): boolean {
  return phase === 'open' || phase === 'late';
}
