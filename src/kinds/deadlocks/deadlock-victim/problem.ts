import { z } from 'zod';
import { sortTransactions, type Transaction } from '../../../schedule/operation.ts';
import { onCycles, type Edge } from '../../../solver/graph.ts';
import { LockManager } from '../../../solver/locking/lock-manager.ts';
import { endedBy, restartVictims, runSchedule } from '../../../solver/locking/simulate.ts';
import type { LockEvent } from '../../../solver/locking/trace.ts';
import { cheapest, COSTS, CRITERIA, standingsOf, type Standing } from '../../../solver/locking/victims.ts';
import { allRules, scheduleText } from '../../schemas.ts';
import { wholeOrder } from '../commit-order.ts';

export const restartCounts = z.record(z.string(), z.int().min(0).max(99));

export const problemSchema = z.strictObject({
  schedule: scheduleText,
  criterion: z.enum(CRITERIA),
  earlierRestarts: restartCounts.optional(),
  rules: allRules,
});

export type Problem = z.infer<typeof problemSchema>;

export interface Answer {
  deadlocked: Transaction[];
  victim: Transaction;
  proceeds: Transaction[];
  commitOrder: Transaction[];
}

/** What the detector finds after the last step. */
export interface Detection {
  manager: LockManager;
  waitsFor: Edge[];
  deadlocked: Transaction[];
  /** Of all that have not ended, oldest first. */
  standings: Standing[];
  /** Of those on a cycle. */
  candidates: Standing[];
}

export function detect(problem: Problem, manager: LockManager = new LockManager(problem)): Detection {
  runSchedule(problem, manager);
  return inspect(problem, manager);
}

/** For a manager that has had every written operation. */
export function inspect(problem: Problem, manager: LockManager): Detection {
  const waitsFor = manager.table.waitsForGraph();
  const deadlocked = onCycles(waitsFor);
  const standings = standingsOf(problem, manager);
  const candidates = standings.filter(({ transaction }) => deadlocked.includes(transaction));
  return { manager, waitsFor, deadlocked, standings, candidates };
}

/** Which transaction is aborted. Undefined if this way of choosing finds none. */
export type Choice = (detection: Detection, problem: Problem) => Standing | undefined;

export const byCriterion = ({ candidates }: Detection, { criterion }: Problem): Standing =>
  cheapest(candidates, COSTS[criterion]);

/** Aborts the victim and those that fall with it, and returns all that this sets going. */
export function abortVictim(
  { manager }: Detection,
  { transaction, cascade }: Standing,
  watch?: () => void,
): LockEvent[] {
  const before = manager.events.length;
  manager.abort([transaction, ...cascade], watch);
  return manager.events.slice(before);
}

/** Those granted by the abort itself, before anyone goes on. */
export function grantedAtOnce(events: readonly LockEvent[]): Transaction[] {
  const resumed = events.findIndex(({ type }) => type === 'resumed');
  const atOnce = resumed === -1 ? events : events.slice(0, resumed);
  return sortTransactions(atOnce.flatMap((event) => (event.type === 'granted' ? [event.request.transaction] : [])));
}

/** The answer that follows from aborting `victim`. It uses up the detection's manager. */
export function answerWith(problem: Problem, detection: Detection, victim: Standing): Answer {
  const { manager, deadlocked } = detection;
  const proceeds = grantedAtOnce(abortVictim(detection, victim));
  restartVictims(problem, manager);
  const commitOrder = wholeOrder(problem.schedule, endedBy(manager.events, 'commit'));
  return { deadlocked, victim: victim.transaction, proceeds, commitOrder };
}

export function solve(problem: Problem): Answer {
  const detection = detect(problem);
  return answerWith(problem, detection, byCriterion(detection, problem));
}
