import { conflictsOf } from '../../../solver/classes/conflicts.ts';
import { own } from '../../../text/lists.ts';
import { allOrNothing, FULL, shareOf, type Marked, type Part } from '../../marks.ts';
import { markConflictVerdict } from '../conflict-verdict.ts';
import { restingOn, sourceLosses, wrongSources, youSaid } from '../sources.ts';
import { describeFinalWrite, describeNoOrder, describeOrder, orderFault } from './explain.ts';
import { finalWrites, sourcesOf, viewOrderOf, type Answer, type Problem } from './problem.ts';

function markViewVerdict(problem: Problem, { viewSerializable, viewOrder }: Partial<Answer>, views: Marked): Marked {
  const fault = viewOrder && orderFault(problem, viewOrder);
  if (viewOrder && fault === undefined) return FULL;
  const order = viewOrderOf(problem);
  if (!order && viewSerializable === 'no') return restingOn(views, 'your reads and final writes');
  const truth = order ? describeOrder(order) : describeNoOrder(problem, true);
  if (fault !== undefined) return allOrNothing(`${fault} ${truth}`);
  if (viewSerializable === undefined) return allOrNothing(`You left this blank. ${truth}`);
  return allOrNothing(
    order && viewSerializable === 'yes' ? `This is right, but it counts only with an order. ${truth}` : truth,
  );
}

export function mark(problem: Problem, answer: Partial<Answer>): Part[] {
  const { schedule } = problem;
  const sources = sourcesOf(schedule);
  const views = shareOf([
    ...sourceLosses(schedule, sources, answer.readsFrom),
    ...finalWrites(schedule).map((write) => {
      const given = own(answer.finalWriters, write.item);
      return given === write.transaction ? undefined : `${describeFinalWrite(schedule, write)} ${youSaid(given)}`;
    }),
  ]);
  return [
    {
      label: 'Reads and final writes',
      weight: 2,
      ...views,
      hint:
        wrongSources(sources, answer.readsFrom).length > 0
          ? 'From each read, look back along the schedule for the write that it sees.'
          : 'Look again at who writes each item last.',
    },
    {
      label: 'View serializable, with its order',
      weight: 3,
      ...markViewVerdict(problem, answer, views),
      hint: 'Turn each read and each final write into a demand on the order, and see whether one order meets them all.',
    },
    {
      label: 'Conflict serializable, with its order or cycle',
      weight: 2,
      ...markConflictVerdict(schedule, conflictsOf(schedule), answer),
      hint: 'Draw the precedence graph, and check your order or cycle against it. Two writes conflict even if nobody reads them.',
    },
  ];
}
