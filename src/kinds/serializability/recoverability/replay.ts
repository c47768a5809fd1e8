import { transactionsOf } from '../../../schedule/operation.ts';
import type { Dependency } from '../../../solver/classes/recovery.ts';
import { sortEdges, type Edge } from '../../../solver/graph.ts';
import { capitalize, listOr } from '../../../text/words.ts';
import type { Frame } from '../../figures.ts';
import { describeSource, findingsFigure, sourceFindings } from '../sources.ts';
import { scheduleFigure } from '../wording.ts';
import { describeCascade, describeClass, describeDoom, doomingReads } from './explain.ts';
import { classAnswer, CLASSES, solutionOf, type Answer, type Problem } from './problem.ts';

function inWords(verdict: string): string {
  return verdict === 'yes' ? verdict : `no, step ${verdict}`;
}

function edgesOf(reads: readonly Dependency[]): Edge[] {
  return sortEdges(reads.map(({ change, use }): Edge => [change.transaction, use.transaction])).filter(
    ([from, to]) => from !== to,
  );
}

export function replay(problem: Problem, answer?: Partial<Answer>): Frame[] {
  const { schedule, aborter } = problem;
  const solution = solutionOf(problem);
  const { sources, breaches, rolledBack } = solution;
  const findings = [
    ...sourceFindings(schedule, sources, answer?.readsFrom),
    ...CLASSES.map((name) => {
      const given = answer?.classes?.[name];
      return { label: capitalize(name), right: inWords(classAnswer(breaches[name])), yours: given && inWords(given) };
    }),
    {
      label: `Rolled back with ${aborter}`,
      right: listOr(rolledBack, 'nobody'),
      yours: answer?.rolledBack && listOr(answer.rolledBack, 'nobody'),
    },
  ];
  const seen: Dependency[] = [];
  let found = 0;
  const frame = (sentence: string, current: number | undefined, reads: readonly Dependency[]): Frame => ({
    sentence,
    figures: [
      scheduleFigure(schedule, { current, marked: reads.flatMap(({ change, use }) => [change.step, use.step]) }),
      findingsFigure(findings, found, answer !== undefined),
      {
        type: 'graph',
        caption: 'From each writer to its readers',
        nodes: transactionsOf(schedule),
        edges: edgesOf(seen),
        marked: edgesOf(reads.filter(({ use }) => use.action === 'read')),
      },
    ],
  });

  const frames: Frame[] = [];
  for (const source of sources) {
    const reads = source.write ? [{ change: source.write, use: source.read }] : [];
    seen.push(...reads);
    found++;
    frames.push(frame(`${describeSource(schedule, source)}.`, source.read.step, reads));
  }
  for (const name of CLASSES) {
    const breach = breaches[name];
    found++;
    frames.push(frame(describeClass(schedule, name, breach), breach?.step, breach ? [breach] : []));
  }
  const dooming = doomingReads(aborter, solution);
  for (const [index, read] of dooming.entries()) {
    const opening = index === 0 ? `Now let ${aborter} abort. ` : '';
    frames.push(frame(opening + describeDoom(problem, solution, read.use.transaction), undefined, [read]));
  }
  found++;
  return [...frames, frame(describeCascade(problem, solution), undefined, dooming)];
}
