import { z } from 'zod';
import { precedenceGraph, survivorsOf } from '../../../solver/classes/conflicts.ts';
import { defineKind } from '../../define-kind.ts';
import { optionsOf, YES_NO } from '../../fields/field.ts';
import type { Asked } from '../../kind.ts';
import { scheduleText } from '../../schemas.ts';
import { checkHasConflict, checkNoIncrements, scheduleProblem, serializabilityConventions } from '../accesses.ts';
import { conflictFields } from '../conflict-verdict.ts';
import { sourcesField } from '../sources.ts';
import { scheduleFigure } from '../wording.ts';
import { generator, options } from './generate.ts';
import { mark } from './mark.ts';
import { misconceptions } from './misconceptions.ts';
import { finalWrites, solve, sourcesOf, type Answer, type Problem } from './problem.ts';
import { replay } from './replay.ts';

function ask({ schedule }: Problem): Asked<Answer> {
  const survivors = survivorsOf(schedule);
  const options = optionsOf(survivors);
  const sources = sourcesOf(schedule);
  return {
    statement: [
      `The operations below ran in the order shown. Say ${sources.length > 0 ? 'whose write each read sees, and ' : ''}who makes the final write of each item.`,
      'Is the schedule view serializable? If it is, give a view-equivalent serial order.',
      'Is it conflict serializable? Show it with a conflict-equivalent serial order, or with a cycle of the precedence graph.',
    ],
    rules: ['viewReads'],
    conventions: serializabilityConventions(schedule),
    figures: [scheduleFigure(schedule)],
    fields: {
      ...(sources.length > 0 && { readsFrom: sourcesField(schedule, sources, survivors) }),
      finalWriters: {
        type: 'rows',
        label: 'Who makes the final write of each item?',
        headings: ['Item', 'Final writer'],
        rows: finalWrites(schedule).map(({ item }) => ({ key: item, label: item, input: { type: 'choice', options } })),
      },
      viewSerializable: { ...YES_NO, label: 'Is the schedule view serializable?' },
      viewOrder: {
        type: 'order',
        takes: 'all',
        options,
        label: 'A view-equivalent serial order',
        help: 'If there are several, any one will do.',
        when: { field: 'viewSerializable', is: 'yes' },
      },
      ...conflictFields(schedule),
    },
  };
}

export const viewSerializability = defineKind({
  id: 'view-serializability',
  title: 'View serializability',
  summary:
    'Find a view-equivalent serial order or say that there is none, and whether the schedule is conflict serializable too.',
  problem: scheduleProblem,
  check({ schedule }) {
    checkNoIncrements(schedule);
    checkHasConflict(schedule);
  },
  options,
  generator,
  fixed: {
    by: ['schedule'],
    options: z.strictObject({
      schedule: scheduleText.describe('Reads, writes and copies, with or without commits and aborts.'),
    }),
    problem: ({ schedule }, rules) => ({ schedule, rules }),
  },
  ask,
  solve,
  mark,
  misconceptions,
  replay,
  work: ({ schedule }) => ({
    steps: schedule.length,
    reads: sourcesOf(schedule).length,
    edges: precedenceGraph(schedule).length,
  }),
});
