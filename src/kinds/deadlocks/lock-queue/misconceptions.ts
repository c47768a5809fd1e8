import { LockManager } from '../../../solver/locking/lock-manager.ts';
import { LockTable, type Request } from '../../../solver/locking/lock-table.ts';
import { isStarved } from '../../../solver/locking/starvation.ts';
import { sameMembers } from '../../../text/lists.ts';
import type { Misconception } from '../../kind.ts';
import { describeDeadlock } from '../describe-deadlock.ts';
import {
  misconceptionOf,
  neverPassesQueue,
  passesQueue,
  queuedAsHeld,
  readReadConflict,
  upgradeAtBack,
  WAIT_IS_DEADLOCK,
  waiterCarriesOn,
  type Mistake,
} from '../mistakes.ts';
import { describeWait } from './mark.ts';
import { asksDeadlock, runOf, solve, waitersOf, type Answer, type Problem } from './problem.ts';

type Own = Misconception<Problem, Answer>;

class WakesOne extends LockTable {
  override grantWaiting(item: string): Request[] {
    const request = this.queueOf(item).find((queued) => this.canGrant(queued));
    if (request) this.grant(request);
    return request ? [request] : [];
  }
}

const wakesOneOnly: Mistake = {
  id: 'wakes-one-only',
  title: 'Grants only one waiter after a release',
  hint: 'After a release, how far down the queue does the lock manager go?',
  manager: (setup) => new LockManager(setup, new WakesOne(setup.rules)),
  did: (step) => `At ${step}, you stopped after granting one waiter, but the rest of the queue is tried too.`,
};

const waitIsStarvation: Own = {
  id: 'wait-is-starvation',
  title: 'Calls any wait starvation',
  main: false,
  hint: 'Waiting is not the same as being starved. Why is each waiter still waiting?',
  solve: (problem) => ({ ...solve(problem), starved: waitersOf(runOf(problem).waits) }),
  matches(problem, { starved }) {
    const waiters = waitersOf(runOf(problem).waits);
    return starved !== undefined && sameMembers(starved, waiters) && !sameMembers(starved, solve(problem).starved);
  },
  explain(problem) {
    const patient = runOf(problem).waits.filter((wait) => !isStarved(wait));
    return `You called every waiter starved. ${patient.map(describeWait).join(' ')}`;
  },
};

const waitIsDeadlock: Own = {
  ...WAIT_IS_DEADLOCK,
  main: false,
  solve: (problem) =>
    asksDeadlock(problem) ? { ...solve(problem), deadlocked: waitersOf(runOf(problem).waits) } : undefined,
  matches(problem, { deadlocked = [] }) {
    const key = solve(problem);
    if (deadlocked.length === 0 || sameMembers(deadlocked, key.deadlocked ?? [])) return false;
    return sameMembers(deadlocked, waitersOf(runOf(problem).waits)) || sameMembers(deadlocked, key.starved);
  },
  explain: (problem) =>
    'You took a long wait for a deadlock. A waiter that is on no cycle, even a starved one, can still be granted once the others finish. ' +
    describeDeadlock(runOf(problem).manager.table.waitsForGraph()),
};

export const misconceptions: Own[] = [
  misconceptionOf(passesQueue, true, solve),
  misconceptionOf(neverPassesQueue, true, solve),
  misconceptionOf(upgradeAtBack, true, solve),
  misconceptionOf(wakesOneOnly, true, solve),
  misconceptionOf(queuedAsHeld, false, solve),
  misconceptionOf(readReadConflict, false, solve),
  misconceptionOf(waiterCarriesOn, false, solve),
  waitIsStarvation,
  waitIsDeadlock,
];
