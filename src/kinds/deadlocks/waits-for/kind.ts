import { z } from 'zod';
import { transactionsOf } from '../../../schedule/operation.ts';
import { checkSetup } from '../../../solver/locking/check-setup.ts';
import { InputError } from '../../../text/input-error.ts';
import { defineKind } from '../../define-kind.ts';
import { optionsOf } from '../../fields/field.ts';
import { lockTableFigure, type Frame } from '../../figures.ts';
import type { Asked } from '../../kind.ts';
import { scheduleText } from '../../schemas.ts';
import { lockConventions, lockRules } from '../conventions.ts';
import { describeDeadlock, edgesOnCycles } from '../describe-deadlock.ts';
import { replaySteps, waitsForFigure } from '../lock-replay.ts';
import { generator, options } from './generate.ts';
import { mark } from './mark.ts';
import { misconceptions } from './misconceptions.ts';
import { problemSchema, runOf, solve, type Answer, type Problem } from './problem.ts';

function ask(problem: Problem): Asked<Answer> {
  const { schedule } = problem;
  const transactions = transactionsOf(schedule);
  return {
    statement: [
      'The operations below reach the lock manager in the order shown. It aborts nobody.',
      'Draw the waits-for graph as it stands after the last step, and say which transactions are deadlocked.',
    ],
    rules: lockRules(problem),
    conventions: lockConventions(problem),
    figures: [{ type: 'schedule', caption: 'Schedule', schedule }],
    fields: {
      edges: {
        type: 'graph',
        label: 'Waits-for graph',
        help: 'An edge leads from a waiter to the one that it waits for.',
        nodes: transactions,
        edgeMeans: 'waits for',
      },
      deadlocked: {
        type: 'set',
        label: 'Who is deadlocked?',
        help: 'Count only those that lie on a cycle.',
        options: optionsOf(transactions),
        none: 'Nobody',
      },
    },
  };
}

function replay(problem: Problem, answer?: Partial<Answer>): Frame[] {
  const run = runOf(problem);
  return [
    ...replaySteps(problem),
    {
      sentence: describeDeadlock(run.waitsFor),
      figures: [
        { type: 'schedule', caption: 'Schedule', schedule: problem.schedule },
        lockTableFigure(
          run.locks.map(({ item }) => item),
          run.locks,
        ),
        { ...waitsForFigure(problem, run), marked: edgesOnCycles(run.waitsFor), yours: answer && (answer.edges ?? []) },
      ],
    },
  ];
}

export const waitsFor = defineKind({
  id: 'waits-for',
  title: 'Waits-for graph',
  summary: 'Follow lock requests through the lock manager, draw the waits-for graph and say who is deadlocked.',
  problem: problemSchema,
  check(problem) {
    checkSetup(problem);
    if (transactionsOf(problem.schedule).length < 2)
      throw new InputError('A waits-for graph needs two transactions or more.');
  },
  options,
  generator,
  fixed: {
    by: ['schedule'],
    options: z.strictObject({ schedule: scheduleText.describe('Lock requests, or reads and writes.') }),
    problem: ({ schedule }, rules) => ({ schedule, rules }),
  },
  ask,
  solve,
  mark,
  misconceptions,
  telling: 'edges',
  replay,
  work(problem) {
    const run = runOf(problem);
    return { steps: problem.schedule.length, waiters: run.waited.length, edges: run.waitsFor.length };
  },
});
