/** What a question must say about the lock manager. */
import { isEnd, showsLocks, type LockMode } from '../../schedule/operation.ts';
import type { Setup } from '../../solver/locking/lock-manager.ts';
import { openPointsOf, type OpenPoint } from '../../solver/locking/open-points.ts';
import { locksWanted } from '../../solver/locking/requests.ts';
import { covers } from '../../solver/modes.ts';
import type { RuleName } from '../../solver/rules.ts';
import { unique } from '../../text/lists.ts';

export const OPEN_POINT_SENTENCES: Readonly<Record<OpenPoint, string>> = {
  race:
    'Woken transactions go on one at a time, each as far as it can, in the order in which they were granted. ' +
    'Of those granted at the same moment, the one whose request is written first goes first.',
  'hidden-deadlock':
    'Being behind another in a queue can block a transaction for ever. Even so, only a cycle of the waits-for graph counts as a deadlock.',
  'behind-queue':
    'A request that would wait for nobody, but may not pass the queue, simply waits, whatever its priority.',
  'second-look': 'The policy is applied again whenever a waiter comes to wait for someone new.',
  'wounder-jumps': 'A request that wounds goes to the front of the queue.',
};

export function modesOf({ schedule, updateLocks }: Setup): LockMode[] {
  return unique(locksWanted(schedule, updateLocks).flatMap((wanted) => wanted.map(({ mode }) => mode)));
}

/** The pairs of modes that one transaction asks for on one item, where the first does not cover the second. */
function upgradesOf({ schedule, updateLocks }: Setup): [LockMode, LockMode][] {
  const earlier = new Map<string, LockMode[]>();
  return locksWanted(schedule, updateLocks).flatMap((wanted, step) =>
    wanted.flatMap(({ item, mode }) => {
      const key = `${schedule[step]?.transaction ?? ''} ${item}`;
      const before = earlier.get(key) ?? [];
      earlier.set(key, [...before, mode]);
      return before.filter((held) => !covers(held, mode)).map((held): [LockMode, LockMode] => [held, mode]);
    }),
  );
}

export function hasUpgrades(setup: Setup): boolean {
  return upgradesOf(setup).length > 0;
}

export function lockRules(setup: Setup): RuleName[] {
  return ['queue', 'blocked', 'waitsFor', ...(modesOf(setup).includes('UPD') ? (['updateLock'] as const) : [])];
}

function howLocksAreHeld(setup: Setup, modes: readonly LockMode[]): string {
  if (showsLocks(setup.schedule)) return 'A lock is held until it is unlocked or its transaction commits or aborts.';
  const increments = modes.includes('I') ? ', an increment for an I lock' : '';
  const updates = modes.includes('UPD') ? ' (UPD if the transaction writes the item later)' : '';
  return `A read asks for an S lock${updates}${increments} and a write for an X lock. Locks are held until the transaction commits or aborts.`;
}

export function lockConventions(setup: Setup, points: readonly OpenPoint[] = openPointsOf(setup)): string[] {
  const { rules } = setup;
  const modes = modesOf(setup);
  const upgrades = upgradesOf(setup);
  const sentences: [applies: boolean, sentence: string][] = [
    [true, howLocksAreHeld(setup, modes)],
    [
      setup.policy !== undefined || setup.schedule.some((step) => isEnd(step) || step.type === 'unlock'),
      'A new request that must wait joins the back of the queue. After a release the queue is tried from the front, by the same tests.',
    ],
    [setup.schedule.some(({ type }) => type === 'copy'), 'A copy(x,y) reads x and then writes y.'],
    [modes.includes('L'), 'A plain lock (L) is compatible with no other lock.'],
    [modes.includes('I'), 'An increment lock (I) is compatible only with other increment locks.'],
    [
      upgrades.length > 0,
      'An upgrade need only be compatible with the other holders. If it is not, it waits at the front of the queue.',
    ],
    [
      upgrades.some(([held, wanted]) => !covers(wanted, held)),
      `An upgrade asks for the weakest mode that covers both the old and the new${modes.includes('I') ? ': S and I make X' : modes.includes('IX') ? ': S and IX make SIX' : ''}.`,
    ],
    [
      rules.waitsFor === 'holders-and-queue' &&
        rules.queue !== 'skipping' &&
        upgrades.length > (setup.policy === 'wound-wait' ? 0 : 1),
      'A waiting upgrade, too, counts as waiting for any conflicting request that has gone ahead of it.',
    ],
    [
      rules.blocked === 'continue' && !showsLocks(setup.schedule),
      'A later access by a waiting transaction asks for its lock at once, but is carried out only when the transaction no longer waits.',
    ],
  ];
  return [
    ...sentences.flatMap(([applies, sentence]) => (applies ? [sentence] : [])),
    ...points.map((point) => OPEN_POINT_SENTENCES[point]),
  ];
}
