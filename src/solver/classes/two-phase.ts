/**
 * Could two-phase locking run a schedule whose locks are not shown, in exactly this order?
 * A transaction's locks all follow from its lock point, and conflicts only put bounds on lock points,
 * so the question is settled by moving each lock point as late as its bounds allow. Nothing is searched.
 */
import {
  transactionsOf,
  type LockMode,
  type Operation,
  type Schedule,
  type Transaction,
} from '../../schedule/operation.ts';
import { groupBy, sure } from '../../text/lists.ts';
import { shortestCycle, topologicalOrders, type Edge } from '../graph.ts';
import { compatible, MODE_FOR, weakestCovering } from '../modes.ts';
import type { Rules } from '../rules.ts';
import { usesOf } from './conflicts.ts';
import { endsOf } from './recovery.ts';
import { mustBeHeld } from './shown-locks.ts';

export const PROTOCOLS = ['2pl', 'strict', 'conservative'] as const;
export type Protocol = (typeof PROTOCOLS)[number];

/** From `step` on, a transaction needs at least `mode` on `item`. It cannot let go until after `until`. */
export interface Need {
  transaction: Transaction;
  item: string;
  mode: LockMode;
  step: number;
  until: number;
}

/** `holder` has to release the item before `taker` locks it. */
export interface Handover {
  holder: Need;
  taker: Need;
}

export type Obstacle =
  /** The holder cannot let go in time. */
  | { type: 'still-held'; handover: Handover }
  /** Each of these must pass its lock point before the next. */
  | { type: 'cycle'; cycle: Transaction[] }
  /** The holder would have to unlock before it takes `later`, and may not take that early. */
  | { type: 'locks-later'; handover: Handover; later: Need }
  /** Because of `deadline`, the taker must have all its locks before `handover` can happen. */
  | { type: 'too-early'; handover: Handover; deadline: Handover }
  /** Because of `deadline`, a transaction must have all its locks before it begins. */
  | { type: 'before-begin'; transaction: Transaction; deadline: Handover };

export interface LockPlan {
  needs: Need[];
  /** In order. Each lock point lies directly before its step. */
  lockPoints: { transaction: Transaction; step: number }[];
}

function needsOf(schedule: Schedule, protocol: Protocol, rules: Rules): Need[] {
  const endOf = endsOf(schedule);
  const uses = usesOf(schedule);
  return [...groupBy(uses, ({ transaction, item }) => `${transaction} ${item}`).values()].flatMap((ofItem) => {
    const { transaction, item } = sure(ofItem[0]);
    const stages: { mode: LockMode; step: number }[] = [];
    for (const { action, step } of ofItem) {
      const mode = weakestCovering(stages.at(-1)?.mode, MODE_FOR[action]);
      if (mode !== stages.at(-1)?.mode) stages.push({ mode, step });
    }
    const { mode } = sure(stages.at(-1));
    const until = protocol === 'strict' && mustBeHeld(mode, rules) ? endOf(transaction) : sure(ofItem.at(-1)).step;
    if (protocol !== 'conservative') return stages.map((stage) => ({ transaction, item, ...stage, until }));
    return [{ transaction, item, mode, step: sure(uses.find((use) => use.transaction === transaction)).step, until }];
  });
}

function handoversOf(needs: readonly Need[], rules: Rules): Handover[] {
  const handovers: Handover[] = [];
  for (const taker of needs) {
    for (const holder of needs) {
      if (holder === taker) break;
      if (
        holder.item === taker.item &&
        holder.transaction !== taker.transaction &&
        !compatible(holder.mode, taker.mode, rules)
      ) {
        handovers.push({ holder, taker });
      }
    }
  }
  return handovers;
}

export function planLocks(schedule: Schedule, protocol: Protocol, rules: Rules): LockPlan | Obstacle {
  const needs = needsOf(schedule, protocol, rules).sort((a, b) => a.step - b.step);
  const handovers = handoversOf(needs, rules);
  const lastNeeds = new Map(needs.map((need) => [need.transaction, need]));
  for (const handover of handovers) {
    const later = sure(lastNeeds.get(handover.holder.transaction));
    if (handover.holder.until > handover.taker.step) return { type: 'still-held', handover };
    if (rules.earlyLocking === 'forbidden' && later.step > handover.taker.step)
      return { type: 'locks-later', handover, later };
  }

  const edges = handovers.map(({ holder, taker }): Edge => [holder.transaction, taker.transaction]);
  const [order] = topologicalOrders(
    transactionsOf(schedule).filter((transaction) => lastNeeds.has(transaction)),
    edges,
    1,
  );
  if (!order) return { type: 'cycle', cycle: sure(shortestCycle(edges)) };

  const points = new Map<Transaction, { step: number; deadline?: Handover | undefined }>();
  const byHolder = groupBy(handovers, ({ holder }) => holder.transaction);
  for (const transaction of order.toReversed()) {
    let point: { step: number; deadline?: Handover | undefined } = { step: sure(lastNeeds.get(transaction)).step };
    for (const handover of byHolder.get(transaction) ?? []) {
      const takers = sure(points.get(handover.taker.transaction));
      if (takers.step <= handover.holder.until) return { type: 'too-early', handover, deadline: sure(takers.deadline) };
      if (handover.taker.step < point.step) point = { step: handover.taker.step, deadline: handover };
      if (takers.step < point.step) point = takers;
    }
    const begin = schedule.findIndex(
      (operation) => operation.type === 'begin' && operation.transaction === transaction,
    );
    if (point.step <= begin) return { type: 'before-begin', transaction, deadline: sure(point.deadline) };
    points.set(transaction, point);
  }
  return { needs, lockPoints: order.map((transaction) => ({ transaction, step: sure(points.get(transaction)).step })) };
}

export function isLockable(schedule: Schedule, protocol: Protocol, rules: Rules): boolean {
  return 'needs' in planLocks(schedule, protocol, rules);
}

/** The schedule with the plan's locks and unlocks written in: each lock as late, and each unlock as early, as can be. */
export function placeLocks(schedule: Schedule, { needs, lockPoints }: LockPlan): Schedule {
  const placed: Operation[] = [];
  const untaken = new Set(needs);
  const held = new Map<string, Need>();
  const shrinking = new Set<Transaction>();

  function take(wanted: (need: Need) => boolean): void {
    // Of an S and the X that replaces it at the same moment, only the X is written.
    const taken = new Map<string, Need>();
    for (const need of untaken)
      if (wanted(need) && untaken.delete(need)) taken.set(`${need.transaction} ${need.item}`, need);
    for (const [key, need] of taken) {
      placed.push({ type: 'lock', transaction: need.transaction, item: need.item, mode: need.mode });
      held.set(key, need);
    }
  }

  function releaseBefore(step: number): void {
    for (const [key, { transaction, item, until }] of held) {
      if (shrinking.has(transaction) && until < step && held.delete(key))
        placed.push({ type: 'unlock', transaction, item });
    }
  }

  schedule.forEach((operation, step) => {
    for (const { transaction } of lockPoints.filter((point) => point.step === step)) {
      take((need) => need.transaction === transaction);
      shrinking.add(transaction);
      releaseBefore(step);
    }
    take((need) => need.step === step);
    placed.push(operation);
    releaseBefore(step + 1);
  });
  return placed;
}
