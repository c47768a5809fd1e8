import { z } from 'zod';
import { itemsOf, type Lock, type Operation, type Schedule } from '../../../schedule/operation.ts';
import { hasEdge, reachableFrom } from '../../../solver/graph.ts';
import { hasHiddenDeadlock, simulate } from '../../../solver/locking/simulate.ts';
import { InputError } from '../../../text/input-error.ts';
import { range, unique } from '../../../text/lists.ts';
import type { Dealing } from '../../kind.ts';
import { itemNames, transactionNames } from '../../names.ts';
import { amount } from '../../schemas.ts';
import { Draft, lockOf, type Prospect } from '../draft.ts';
import type { Problem } from './problem.ts';

export const options = z.strictObject({
  transactions: amount(3, 6, 'How many transactions take part.'),
  deadlock: z
    .boolean()
    .optional()
    .describe('Whether there is a deadlock. By default about two variants in three have one.'),
  cycleLength: amount(2, 5, 'How many transactions are deadlocked.'),
  show: z
    .enum(['locks', 'accesses'])
    .optional()
    .describe('Whether the schedule shows lock requests (the default), or reads and writes.'),
});

const SIZES = {
  easy: { transactions: 3, grants: 3, heldBack: 0, commits: 0, upgrades: false },
  medium: { transactions: 5, grants: 5, heldBack: 1, commits: 0, upgrades: false },
  hard: { transactions: 6, grants: 7, heldBack: 2, commits: 1, upgrades: true },
};

type Aim = 'grant' | 'wait' | 'hold-back' | 'commit';

function asAccess(operation: Operation): Operation {
  if (operation.type !== 'lock') return operation;
  return { type: operation.mode === 'S' ? 'read' : 'write', transaction: operation.transaction, item: operation.item };
}

function isShared(schedule: Schedule, item: string): boolean {
  return (
    unique(
      schedule.flatMap((operation) => ('item' in operation && operation.item === item ? [operation.transaction] : [])),
    ).length > 1
  );
}

export function generator({
  random,
  difficulty,
  options: asked,
  rules,
}: Dealing<z.infer<typeof options>>): () => Problem | undefined {
  const size = SIZES[difficulty];
  const transactions = transactionNames(asked.transactions ?? Math.max(size.transactions, asked.cycleLength ?? 0));
  if (asked.cycleLength !== undefined && (asked.deadlock === false || asked.cycleLength > transactions.length)) {
    throw new InputError(
      `cycleLength: ${asked.cycleLength} needs a deadlock and that many transactions. Change deadlock or transactions.`,
    );
  }
  const deadlock = asked.deadlock ?? (asked.cycleLength !== undefined || random.chance(0.65));
  const cycleLength = deadlock ? (asked.cycleLength ?? random.int(2, 3)) : 0;
  const waits = Math.max(transactions.length - 1, cycleLength);
  const grants = Math.max(size.grants + transactions.length - size.transactions, cycleLength);
  const items = itemNames(Math.max(cycleLength, Math.ceil(grants * 0.6)));
  const locks = transactions.flatMap((transaction) =>
    items.flatMap((item) => [lockOf(transaction, 'S', item), lockOf(transaction, 'X', item)]),
  );

  function write(): Schedule | undefined {
    const draft = new Draft(rules);
    // Each of the ring is to wait for the next.
    const ring = random.sample(transactions, cycleLength);
    const nextInRing = (transaction: string): string | undefined =>
      ring.includes(transaction) ? ring[(ring.indexOf(transaction) + 1) % ring.length] : undefined;
    const holdsNothing = (transaction: string): boolean => draft.table.itemsHeldBy(transaction).length === 0;

    function suits(aim: Aim, { transaction, item }: Lock, { granted, upgrade, waitsFor }: Prospect): boolean {
      if (aim === 'hold-back')
        return !granted && !draft.table.queueOf(item).some((request) => request.transaction === transaction);
      if (upgrade && !size.upgrades) return false;
      if (aim === 'grant') return granted;
      const next = nextInRing(transaction);
      if (next !== undefined) return waitsFor.includes(next);
      const graph = draft.table.waitsForGraph();
      return waitsFor.length > 0 && !waitsFor.some((other) => reachableFrom(graph, other).includes(transaction));
    }

    function actorsFor(aim: Aim): string[] {
      if (aim === 'hold-back') return transactions.filter((transaction) => draft.isWaiting(transaction));
      const running = transactions.filter((transaction) => draft.isRunning(transaction));
      const unready = ring.filter(holdsNothing);
      if (aim === 'grant') return unready.length > 0 && random.chance(0.7) ? unready : running;
      if (aim === 'commit')
        return running.filter((transaction) => !ring.includes(transaction) && !holdsNothing(transaction));
      const ringLeft = running.filter((transaction) => ring.includes(transaction));
      if (ringLeft.length >= aims.filter((left) => left === 'wait').length) return ringLeft;
      return running.filter((transaction) => !unready.includes(transaction));
    }

    function take(aim: Aim): boolean {
      const actors = actorsFor(aim);
      if (aim === 'commit') {
        const committer = random.pickIfAny(actors);
        if (committer !== undefined) draft.commit(committer);
        return committer !== undefined;
      }
      const lock = random.shuffle(locks.filter(({ transaction }) => actors.includes(transaction))).find((candidate) => {
        const prospect = draft.prospectOf(candidate);
        return prospect && suits(aim, candidate, prospect);
      });
      if (lock) draft.lock(lock);
      return lock !== undefined;
    }

    const times = (aim: Aim, count: number): Aim[] => range(count).map(() => aim);
    const opening = Math.ceil(grants * 0.6);
    const aims = [
      ...times('grant', opening),
      ...random.shuffle([
        ...times('grant', grants - opening),
        ...times('wait', waits),
        ...times('hold-back', size.heldBack),
        ...times('commit', size.commits),
      ]),
    ];
    while (aims.length > 0) {
      // An aim that cannot be met yet may be met after the next one.
      const met = unique(aims).find(take);
      if (met === undefined) return undefined;
      aims.splice(aims.indexOf(met), 1);
    }
    return draft.schedule;
  }

  return () => {
    const written = write();
    if (!written || !itemsOf(written).every((item) => isShared(written, item))) return undefined;
    const problem = { schedule: asked.show === 'accesses' ? written.map(asAccess) : written, rules };
    const run = simulate(problem);
    const matters = (transaction: string): boolean =>
      run.events.some(
        (event) =>
          event.type === 'waits' &&
          (event.request.transaction === transaction || event.obstacles.waitsFor.includes(transaction)),
      ) || transactions.some((other) => hasEdge(run.waitsFor, other, transaction));
    const fair = !hasHiddenDeadlock(run) && !run.events.some(({ type }) => type === 'race');
    const edges = run.waitsFor.length;
    const sized =
      edges >= waits - size.commits &&
      edges <= waits + (rules.waitsFor === 'holders' && rules.blocked === 'defer' ? 2 : 4);
    return fair && sized && run.deadlocked.length === cycleLength && transactions.every(matters) ? problem : undefined;
  };
}
