import { compareTransactions } from '../../../schedule/operation.ts';
import { cheapest, COSTS, type Standing } from '../../../solver/locking/victims.ts';
import { sameMembers, sure } from '../../../text/lists.ts';
import { agree, list } from '../../../text/words.ts';
import type { Misconception } from '../../kind.ts';
import { describeDeadlock } from '../describe-deadlock.ts';
import { INVERTS_AGE, misconceptionOf, RANKS_BY_NUMBER, WAIT_IS_DEADLOCK, waiterCarriesOn } from '../mistakes.ts';
import { WORDING } from './criteria.ts';
import {
  answerWith,
  byCriterion,
  detect,
  solve,
  type Answer,
  type Choice,
  type Detection,
  type Problem,
} from './problem.ts';

type Own = Misconception<Problem, Answer>;

/** Another way to pick the victim. */
interface WrongChoice extends Pick<Own, 'id' | 'title' | 'hint' | 'main'> {
  choose: Choice;
  /** What the student's victim is, that may have led to it. Several such choices can pick the same one. */
  is: string;
}

function dearest({ candidates }: Detection, { criterion }: Problem): Standing {
  return cheapest(candidates, (standing) => -COSTS[criterion](standing));
}

const offCycle: WrongChoice = {
  id: 'victim-off-cycle',
  title: 'Picks a victim that is not on the cycle',
  main: true,
  hint: 'Would aborting your victim end the deadlock?',
  choose: ({ standings, candidates }, { criterion }) =>
    standings.length > candidates.length ? cheapest(standings, COSTS[criterion]) : undefined,
  is: 'on no cycle, so aborting it would leave the deadlock as it is',
};

const ON_CYCLE: readonly WrongChoice[] = [
  {
    ...INVERTS_AGE,
    main: true,
    choose: (detection, problem) => (problem.criterion === 'youngest' ? dearest(detection, problem) : undefined),
    is: 'the oldest on the cycle, not the youngest',
  },
  {
    ...RANKS_BY_NUMBER,
    main: true,
    choose: ({ candidates }, { criterion }) =>
      criterion === 'youngest'
        ? candidates.toSorted((a, b) => compareTransactions(a.transaction, b.transaction)).at(-1)
        : undefined,
    is: 'the one with the highest number on the cycle, but age goes by the first operation',
  },
  {
    id: 'inverts-criterion',
    title: 'Picks the costliest victim',
    main: true,
    hint: 'Check which way round the criterion goes.',
    choose: (detection, problem) => (problem.criterion === 'youngest' ? undefined : dearest(detection, problem)),
    is: 'the one with the most by this criterion, not the least',
  },
  {
    id: 'always-youngest',
    title: 'Aborts the youngest whatever the criterion',
    main: true,
    hint: 'Read again how the victim is chosen here. Age only breaks ties.',
    choose: ({ candidates }, { criterion }) => (criterion === 'youngest' ? undefined : candidates.at(-1)),
    is: 'the youngest on the cycle, but here age only breaks ties',
  },
  {
    id: 'aborts-last-requester',
    title: 'Aborts the transaction that closed the cycle',
    main: false,
    hint: 'The detector does not care who waited last. Compare all on the cycle by the stated criterion.',
    choose({ manager, candidates }) {
      const waiters = manager.events.flatMap((event) => (event.type === 'waits' ? [event.request.transaction] : []));
      return cheapest(candidates, ({ transaction }) => -waiters.lastIndexOf(transaction));
    },
    is: 'the last on the cycle to start waiting, but that is not the criterion',
  },
];

/** Whether a main misconception would pick the right victim all the same. */
export function isGiveaway(problem: Problem, detection: Detection): boolean {
  const victim = byCriterion(detection, problem);
  return [offCycle, ...ON_CYCLE].some(({ main, choose }) => main && choose(detection, problem) === victim);
}

function fromChoice({ choose, is, ...named }: WrongChoice): Own {
  return {
    ...named,
    solve(problem) {
      const detection = detect(problem);
      const victim = choose(detection, problem);
      return victim && answerWith(problem, detection, victim);
    },
    matches(problem, { victim }) {
      const detection = detect(problem);
      const theirs = choose(detection, problem);
      return theirs !== undefined && theirs.transaction === victim && theirs !== byCriterion(detection, problem);
    },
    explain: (problem, { victim }) =>
      `Your victim, ${sure(victim)}, is ${is}. The victim must be ${WORDING[problem.criterion].picks} of those on a cycle.`,
  };
}

const waitersIn = ({ manager }: Detection): string[] => manager.table.waiting().map(({ transaction }) => transaction);

const waitIsDeadlock: Own = {
  ...WAIT_IS_DEADLOCK,
  main: true,
  solve(problem) {
    const key = solve(problem);
    const waiters = waitersIn(detect(problem));
    return sameMembers(waiters, key.deadlocked) ? undefined : { ...key, deadlocked: waiters };
  },
  matches(problem, { deadlocked = [] }) {
    const detection = detect(problem);
    return sameMembers(deadlocked, waitersIn(detection)) && !sameMembers(deadlocked, detection.deadlocked);
  },
  explain(problem, { deadlocked = [] }) {
    const detection = detect(problem);
    const only = deadlocked.filter((waiter) => !detection.deadlocked.includes(waiter));
    return `You called every waiter deadlocked, but ${list(only)} ${agree(only, 'lies', 'lie')} on no cycle. ${describeDeadlock(detection.waitsFor)}`;
  },
};

export const misconceptions: Own[] = [
  waitIsDeadlock,
  {
    ...fromChoice(offCycle),
    matches: (problem, { victim }) => victim !== undefined && !detect(problem).deadlocked.includes(victim),
  },
  ...ON_CYCLE.map(fromChoice),
  misconceptionOf(waiterCarriesOn, false, (problem, manager) => {
    const detection = detect(problem, manager);
    return detection.candidates.length > 0
      ? answerWith(problem, detection, byCriterion(detection, problem))
      : undefined;
  }),
];
