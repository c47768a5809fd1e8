import type { LockMode, Transaction } from '../../schedule/operation.ts';
import { printOperation } from '../../schedule/print.ts';
import type { Edge } from '../graph.ts';
import { checkSetup } from './check-setup.ts';
import { simulate, type SimulationSetup } from './simulate.ts';
import type { Outcome } from './trace.ts';

/** A run of the lock manager as plain JSON. Scripts rely on this shape. */
export interface SimulationReport {
  /** What happened to each written operation when it arrived. */
  steps: { op: string; outcome: Outcome }[];
  waited: Transaction[];
  aborted: Transaction[];
  committed: Transaction[];
  waitsFor: Edge[];
  deadlocked: Transaction[];
  stuck: Transaction[];
  locks: Record<string, { granted: Record<Transaction, LockMode>; queue: [Transaction, LockMode][] }>;
}

export function reportSimulation(setup: SimulationSetup): SimulationReport {
  checkSetup(setup);
  const { steps, waited, aborted, committed, waitsFor, deadlocked, stuck, locks } = simulate(setup);
  return {
    steps: steps.map(({ operation, outcome }) => ({ op: printOperation(operation), outcome })),
    waited,
    aborted,
    committed,
    waitsFor,
    deadlocked,
    stuck,
    locks: Object.fromEntries(
      locks.map(({ item, granted, queue }) => [
        item,
        {
          granted: Object.fromEntries(granted.map(({ transaction, mode }) => [transaction, mode])),
          queue: queue.map(({ transaction, mode }) => [transaction, mode]),
        },
      ]),
    ),
  };
}
