/** The lock manager as students misremember it. Each kind about queues and deadlocks asks its own question of these. */
import type { LockMode } from '../../schedule/operation.ts';
import { printOperation } from '../../schedule/print.ts';
import { LockManager, type Setup } from '../../solver/locking/lock-manager.ts';
import { LockTable, type Holder, type Request } from '../../solver/locking/lock-table.ts';
import { describeEvents } from '../../solver/locking/narrate.ts';
import { simulate, type Simulation, type Step } from '../../solver/locking/simulate.ts';
import type { LockEvent } from '../../solver/locking/trace.ts';
import type { Rules } from '../../solver/rules.ts';
import { sure } from '../../text/lists.ts';
import type { Misconception } from '../kind.ts';

export interface Mistake {
  id: string;
  title: string;
  hint: string;
  /** Undefined where the rules make it no mistake. */
  manager(setup: Setup): LockManager | undefined;
  /** What the student did, at the first step that it changes. */
  did(step: string): string;
}

function underRule(setup: Setup, change: Partial<Rules>): LockManager {
  return new LockManager({ ...setup, rules: { ...setup.rules, ...change } });
}

export const waiterCarriesOn: Mistake = {
  id: 'waiter-carries-on',
  title: 'Lets a waiting transaction carry on',
  hint: 'A transaction that is waiting cannot ask for anything else. Check that each request is really made.',
  manager: (setup) => (setup.rules.blocked === 'defer' ? underRule(setup, { blocked: 'continue' }) : undefined),
  did: (step) => `You let a waiting transaction go on with ${step}.`,
};

class QueuedAsHeld extends LockTable {
  protected override conflictingHolders(request: Request): Holder[] {
    const queued = this.ahead(request).filter(({ mode }) => !this.admits(mode, request.mode));
    return [...super.conflictingHolders(request), ...queued];
  }
}

export const queuedAsHeld: Mistake = {
  id: 'queued-as-held',
  title: 'Treats a queued request as a held lock',
  hint: 'A request that is still in a queue is not a lock. Keep track of who really holds each item.',
  manager: (setup) =>
    setup.rules.waitsFor === 'holders' || setup.rules.queue === 'skipping'
      ? new LockManager(setup, new QueuedAsHeld(setup.rules))
      : undefined,
  did: (step) => `For ${step}, you counted a request that was only queued as if it were held.`,
};

class SharedConflicts extends LockTable {
  protected override admits(held: LockMode, requested: LockMode): boolean {
    return !(held === 'S' && requested === 'S') && super.admits(held, requested);
  }
}

export const readReadConflict: Mistake = {
  id: 'read-read-conflict',
  title: 'Counts two reads as a conflict',
  hint: 'Not every two locks on one item conflict. Look at the modes.',
  manager: (setup) => new LockManager(setup, new SharedConflicts(setup.rules)),
  did: (step) => `For ${step}, you took two S locks to conflict, but readers can share an item.`,
};

export const passesQueue: Mistake = {
  id: 'passes-queue',
  title: 'Lets requests pass the queue against the rule',
  hint: 'Being compatible with the holders may not be enough. Read the rule on queues again.',
  manager: (setup) => (setup.rules.queue === 'skipping' ? undefined : underRule(setup, { queue: 'skipping' })),
  did: (step) => `At ${step}, you let a request pass others that were already waiting.`,
};

export const neverPassesQueue: Mistake = {
  id: 'never-passes-queue',
  title: 'Keeps a request in the queue that the rule lets pass',
  hint: 'A queue is not always first come, first served. Read the rule on queues again.',
  manager: (setup) => (setup.rules.queue === 'fifo' ? undefined : underRule(setup, { queue: 'fifo' })),
  did: (step) => `At ${step}, you kept a request behind waiters that it may pass.`,
};

class UpgradeAtBack extends LockManager {
  protected override placeInQueue(): 'back' {
    return 'back';
  }
}

class UpgradeWaitsItsTurn extends LockTable {
  protected override mayNotPass(request: Request): Request[] {
    return request.upgradeFrom === undefined || this.rules.queue === 'skipping'
      ? super.mayNotPass(request)
      : this.ahead(request);
  }
}

export const upgradeAtBack: Mistake = {
  id: 'upgrade-at-back',
  title: 'Puts an upgrade at the back of the queue',
  hint: 'An upgrade is not treated like a new request. Where in the queue does it go?',
  manager: (setup) => new UpgradeAtBack(setup, new UpgradeWaitsItsTurn(setup.rules)),
  did: (step) => `At ${step}, you put an upgrade behind the waiters, but an upgrade goes before them.`,
};

/** What a step did, without the reasons, so that two runs can be compared. */
function effectOf({ outcome, events }: Step): string {
  const effect = (event: LockEvent): unknown[] => [
    event.type,
    'request' in event ? event.request.step : '',
    'obstacles' in event ? event.obstacles.waitsFor : '',
  ];
  return JSON.stringify([outcome, events.map(effect)]);
}

/** Makes a kind's misconception from a mistake. `answerFrom` is how the kind reads its answer off a run. */
export function misconceptionOf<Problem extends Setup, Answer>(
  mistake: Mistake,
  main: boolean,
  answerFrom: (run: Simulation, problem: Problem) => Answer,
): Misconception<Problem, Answer> {
  const run = (problem: Problem): Simulation | undefined => {
    const manager = mistake.manager(problem);
    return manager && simulate(problem, manager);
  };
  return {
    id: mistake.id,
    title: mistake.title,
    hint: mistake.hint,
    main,
    solve(problem) {
      const theirs = run(problem);
      return theirs && answerFrom(theirs, problem);
    },
    explain(problem) {
      const theirs = sure(run(problem)).steps;
      const { steps } = simulate(problem);
      const index = steps.findIndex((step, at) => effectOf(step) !== effectOf(sure(theirs[at])));
      const step = steps[index];
      if (!step) return `${mistake.did('a step of this schedule')} ${mistake.hint}`;
      return `${mistake.did(`step ${index + 1}, ${printOperation(step.operation)}`)} In fact ${describeEvents(step.events, problem.schedule)}`;
    },
  };
}
