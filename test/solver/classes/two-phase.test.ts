import { Random } from '../../../src/kinds/random.ts';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { printSchedule } from '../../../src/schedule/print.ts';
import { analyzeSchedule } from '../../../src/solver/classes/analyze.ts';
import { disciplinesOf, earlyLocks, lockFaults } from '../../../src/solver/classes/shown-locks.ts';
import { firstFailure, isLockable, placeLocks, planLocks, PROTOCOLS } from '../../../src/solver/classes/two-phase.ts';
import { DEFAULT_RULES, RULE_VALUES } from '../../../src/solver/rules.ts';
import { range } from '../../../src/text/lists.ts';
import { someLocksRun } from '../../support/lock-search.ts';

const CASES = PROTOCOLS.flatMap((protocol) =>
  RULE_VALUES.strict.flatMap((strict) =>
    RULE_VALUES.earlyLocking.map((earlyLocking) => ({ protocol, strict, earlyLocking })),
  ),
);

/** Mostly reads and writes, with some increments, copies, begins, aborts and transactions that never end. */
function randomSchedule(random) {
  const items = ['A', 'B', 'C'].slice(0, random.int(2, 3));
  const verbs = random.chance(0.2) ? ['r', 'w', 'inc', 'inc', 'copy'] : ['r', 'w'];
  const programs = range(random.pick([2, 3, 3, 3, 4])).map((id) => [
    ...(random.chance(0.15) ? [`b${id}`] : []),
    ...range(random.int(1, 3)).map(() => {
      const verb = random.pick(verbs);
      return `${verb}${id}(${random.sample(items, verb === 'copy' ? 2 : 1).join()})`;
    }),
    ...random.pick([[`c${id}`], [`c${id}`], [`a${id}`], []]),
  ]);
  return parseSchedule(random.interleave(programs).join(' '));
}

/** The few that are serializable and still not 2PL are where a fault would hide, so they get a third of the places. */
function sample() {
  const random = new Random('two-phase');
  const schedules = range(200).map(() => randomSchedule(random));
  while (schedules.length < 300) {
    const schedule = randomSchedule(random);
    const { conflictSerializable, twoPhase } = analyzeSchedule(schedule, {
      ...DEFAULT_RULES,
      earlyLocking: 'forbidden',
    });
    if (conflictSerializable && !twoPhase) schedules.push(schedule);
  }
  return schedules;
}

const SCHEDULES = sample();

describe.each(CASES)('$protocol, $strict, early locks $earlyLocking', ({ protocol, ...changed }) => {
  const rules = { ...DEFAULT_RULES, ...changed };

  test('the constraints and analyze agree with a search through all placements', () => {
    const field = { '2pl': 'twoPhase', strict: 'strictTwoPhase', conservative: 'conservativeTwoPhase' }[protocol];
    const verdicts = SCHEDULES.map((schedule) => {
      const found = someLocksRun(schedule, protocol, rules);
      const ours = [isLockable(schedule, protocol, rules), analyzeSchedule(schedule, rules)[field]];
      expect([printSchedule(schedule), ...ours]).toEqual([printSchedule(schedule), found, found]);
      expect(firstFailure(schedule, protocol, rules) === undefined).toBe(found);
      return found;
    });
    expect(verdicts.filter(Boolean).length).toBeGreaterThan(20);
  });

  test('the locks that it places pass when judged as written', () => {
    const breach = { '2pl': 'breaksTwoPhase', strict: 'breaksStrict', conservative: 'breaksConservative' }[protocol];
    for (const schedule of SCHEDULES.filter((candidate) => isLockable(candidate, protocol, rules))) {
      const text = printSchedule(placeLocks(schedule, planLocks(schedule, protocol, rules)));
      const placed = parseSchedule(text);
      const faults = [
        ...lockFaults(placed, rules),
        ...disciplinesOf(placed, rules).filter((discipline) => discipline[breach] !== undefined),
        ...(rules.earlyLocking === 'forbidden' && protocol !== 'conservative' ? earlyLocks(placed) : []),
      ];
      expect([text, faults]).toEqual([text, []]);
      expect(placed.filter(({ type }) => type !== 'lock' && type !== 'unlock')).toEqual(schedule);
    }
  });
});

test('an early lock lets a transaction release an item that another wants', () => {
  const schedule = parseSchedule('r1(X) r2(Y) w3(X) r2(X) r1(Y)');
  expect(printSchedule(placeLocks(schedule, planLocks(schedule, '2pl', DEFAULT_RULES)))).toBe(
    'S1(X) r1(X) S2(Y) r2(Y) S1(Y) U1(X) X3(X) w3(X) U3(X) S2(X) r2(X) U2(Y) U2(X) r1(Y) U1(Y)',
  );
  expect(planLocks(schedule, '2pl', { ...DEFAULT_RULES, earlyLocking: 'forbidden' }).type).toBe('locks-later');
});

test.each([
  ['w1(A) r2(A) r1(A) r2(B)', 3],
  ['r1(A) w2(A) w2(B) r1(B)', 4],
  ['r1(A) w2(B) w2(A) r1(B) r1(C)', 4],
  ['w1(A) r2(A) w3(B) r1(B) w2(C)', 4],
])('%s first fails at step %i', (text, step) => {
  expect(firstFailure(parseSchedule(text), '2pl', DEFAULT_RULES).step + 1).toBe(step);
});

test('a deadline passes along a chain of handovers', () => {
  // T2 must be done locking by step 4, so T1, which hands it A, must be too. But T4 has C until step 5.
  const { type, chain } = planLocks(parseSchedule('w1(A) w2(B) r4(D) w3(B) w4(C) w1(C) w2(A)'), '2pl', DEFAULT_RULES);
  expect([type, chain.map(({ taker }) => taker.transaction)]).toEqual(['too-early', ['T2', 'T3']]);
});

test('a hundred transactions are decided without search', () => {
  const text = range(2000).map((step) => `w${Math.floor(step / 20)}(I${step % 20})`);
  expect(isLockable(parseSchedule(text.join(' ')), '2pl', DEFAULT_RULES)).toBe(true);
});
