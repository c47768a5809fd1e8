import { transactionsOf, type Schedule } from '../../../schedule/operation.ts';
import { printSchedule } from '../../../schedule/print.ts';
import { precedenceGraph } from '../../../solver/classes/conflicts.ts';
import { placeLocks, planLocks } from '../../../solver/classes/two-phase.ts';
import type { Rules } from '../../../solver/rules.ts';
import { replaySteps } from '../../deadlocks/lock-replay.ts';
import type { Figure, Frame } from '../../figures.ts';
import { replayPlacement } from '../replay.ts';
import { GOALS, type GoalName } from './goals.ts';
import { exampleFor, scheduleIn, type Answer, type Problem } from './problem.ts';
import {
  deadlocks,
  deadlocksOnUpgrade,
  safeWithUpdateLocks,
  serializable,
  twoPhase,
  type Property,
} from './properties.ts';

/** The steps that lead up to a property's verdict, where there are any to follow. */
function working(property: Property, schedule: Schedule, rules: Rules): Frame[] {
  if (property === deadlocks || property === deadlocksOnUpgrade) return replaySteps({ schedule, rules });
  if (property === safeWithUpdateLocks) {
    const again: Frame = { sentence: 'Now the same order with update locks.', figures: [grid(schedule)] };
    return [again, ...replaySteps({ schedule, rules, updateLocks: true })];
  }
  const plan = planLocks(schedule, '2pl', rules);
  return property === twoPhase && 'needs' in plan ? replayPlacement(schedule, placeLocks(schedule, plan)) : [];
}

function grid(schedule: Schedule, caption = 'Schedule'): Figure {
  return { type: 'schedule', caption, schedule };
}

function figuresFor(goal: GoalName, schedule: Schedule, caption?: string): Figure[] {
  if (!GOALS[goal].properties.includes(serializable)) return [grid(schedule, caption)];
  const edges = precedenceGraph(schedule);
  return [
    grid(schedule, caption),
    { type: 'graph', caption: 'Precedence graph', nodes: transactionsOf(schedule), edges },
  ];
}

export function replay(problem: Problem, answer: Partial<Answer> = {}): Frame[] {
  const { goal, rules } = problem;
  const { idea, properties } = GOALS[goal];
  const example = exampleFor(problem);
  const frames: Frame[] = [
    { sentence: `${idea} One such schedule is ${printSchedule(example)}.`, figures: figuresFor(goal, example) },
  ];
  for (const property of properties) {
    const steps = working(property, example, rules);
    const figures = steps.at(-1)?.figures ?? figuresFor(goal, example);
    frames.push(...steps, { sentence: property.explain(example, rules), figures });
  }
  const yours = scheduleIn(answer);
  if (!yours) return frames;
  const findings = properties.map((property) => property.explain(yours, rules)).join(' ');
  const sentence = `Now yours: ${printSchedule(yours)}. ${findings}`;
  return [...frames, { sentence, figures: figuresFor(goal, yours, 'Your schedule') }];
}
