import { capitalize } from '../../../text/words.ts';
import { allOrNothing, markMembers, shareOf, type Marked, type Part } from '../../marks.ts';
import { restingOn, sourceLosses } from '../sources.ts';
import { describeCascade, describeClass, describeDoom, describeSpared } from './explain.ts';
import { classAnswer, CLASSES, solutionOf, type Answer, type Class, type Problem } from './problem.ts';

const HINTS: Readonly<Record<Class, string>> = {
  recoverable: 'At each commit, list those that the transaction has read from, and see how each of them stands.',
  cascadeless: 'At each read, see how the transaction that it reads from stands at that moment.',
  strict: 'At each read and each write, see who has written the item before, and how they stand at that moment.',
};

export function mark(problem: Problem, answer: Partial<Answer>): Part[] {
  const { schedule } = problem;
  const solution = solutionOf(problem);
  const reads = shareOf(sourceLosses(schedule, solution.sources, answer.readsFrom));
  const restingOnReads = restingOn(reads, 'your reads');

  function markClass(name: Class): Marked {
    const [breach, given] = [solution.breaches[name], answer.classes?.[name]];
    if (given === classAnswer(breach)) return breach ? allOrNothing() : restingOnReads;
    const said =
      given === undefined
        ? 'You left it blank.'
        : given === 'yes'
          ? 'You said that it is.'
          : `You named step ${given}.`;
    return allOrNothing(`${describeClass(schedule, name, breach)} ${said}`);
  }

  function markCascade(): Marked {
    if (answer.rolledBack === undefined)
      return allOrNothing(`You left this blank. ${describeCascade(problem, solution)}`);
    if (answer.rolledBack.length === 0 && solution.rolledBack.length === 0) return restingOnReads;
    return markMembers(solution.rolledBack, answer.rolledBack, {
      missing: (doomed) => describeDoom(problem, solution, doomed),
      extra: (spared) => describeSpared(problem, solution, spared),
    });
  }

  return [
    {
      label: 'Who reads from whom',
      weight: 2,
      ...reads,
      hint: 'From each read, look back along the schedule for the write whose value is in the item at that moment.',
    },
    ...CLASSES.map((name) => ({ label: capitalize(name), weight: 1, ...markClass(name), hint: HINTS[name] })),
    {
      label: 'Who is rolled back',
      weight: 1,
      ...markCascade(),
      hint: 'Look again at who has read what by the time of the abort.',
    },
  ];
}
