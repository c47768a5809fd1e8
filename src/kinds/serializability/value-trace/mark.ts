import type { Run } from '../../../solver/values.ts';
import { allOrNothing, shareOf, type Marked, type Part } from '../../marks.ts';
import { restingOn } from '../sources.ts';
import { describeOrigin, describeVerdict, orderFault } from './explain.ts';
import { givenValue, orderGiving, runOf, type Answer, type Problem } from './problem.ts';

function markVerdict(problem: Problem, run: Run, { sameAsSerial, order }: Partial<Answer>, values: Marked): Marked {
  // With so few orders to choose from, even a right one could be a guess.
  const right = restingOn(values, 'your values');
  const fault = order && orderFault(problem, run, order);
  if (order && fault === undefined) return right;
  const key = orderGiving(problem, run);
  if (!key && sameAsSerial === 'no') return right;
  const truth = describeVerdict(key);
  if (fault !== undefined) return allOrNothing(`${fault} ${truth}`);
  if (sameAsSerial === undefined) return allOrNothing(`You left this blank. ${truth}`);
  return allOrNothing(
    key && sameAsSerial === 'yes' ? `This is right, but it counts only with an order. ${truth}` : truth,
  );
}

export function mark(problem: Problem, answer: Partial<Answer>): Part[] {
  const run = runOf(problem);
  const losses = (values: ReadonlyMap<number | string, number>): (string | undefined)[] =>
    [...values].map(([at, value]) => {
      const given = givenValue(answer, at);
      if (given === value) return undefined;
      return `${describeOrigin(problem.schedule, run, at)} ${given === undefined ? 'You left it blank.' : `You said ${given}.`}`;
    });
  const [reads, final] = [losses(run.reads), losses(run.final)];
  const firstRead = [...run.reads.keys()].find((_, index) => reads[index] !== undefined) ?? 0;
  const firstItem = [...run.final.keys()].find((_, index) => final[index] !== undefined) ?? '';
  const readsPart = {
    label: 'Values read',
    weight: 2,
    ...shareOf(reads),
    hint: `Your values first part from the true ones at step ${firstRead + 1}. What is in that item when the read runs?`,
  };
  return [
    ...(reads.length > 0 ? [readsPart] : []),
    {
      label: 'Final values',
      weight: 2,
      ...shareOf(final),
      hint: `Look again at the last step that changes ${firstItem}, if any does.`,
    },
    {
      label: 'Same as a serial order',
      weight: 1,
      ...markVerdict(problem, run, answer, shareOf([...reads, ...final])),
      hint: 'Run the transactions one after another from the initial values, and compare the reads as well as the final values.',
    },
  ];
}
