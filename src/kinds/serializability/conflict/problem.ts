import type { Schedule } from '../../../schedule/operation.ts';
import type { Edge } from '../../../solver/graph.ts';
import { verdictOn, type ConflictVerdict } from '../conflict-verdict.ts';

export type { ScheduleProblem as Problem } from '../accesses.ts';

export interface Answer extends ConflictVerdict {
  edges: Edge[];
}

export function answerFrom(schedule: Schedule, edges: Edge[]): Answer {
  return { edges, ...verdictOn(schedule, edges) };
}
