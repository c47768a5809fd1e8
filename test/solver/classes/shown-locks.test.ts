import { parseSchedule } from '../../../src/schedule/parse.ts';
import { analyzeSchedule } from '../../../src/solver/classes/analyze.ts';
import { disciplinesOf, earlyLocks, lockFaults } from '../../../src/solver/classes/shown-locks.ts';
import { DEFAULT_RULES } from '../../../src/solver/rules.ts';

const rulesWith = (changes) => ({ ...DEFAULT_RULES, ...changes });
const analyze = (text, changes) => analyzeSchedule(parseSchedule(text), rulesWith(changes));

/** The steps, from 1, at which T1 breaks plain, strict and conservative 2PL. 0 where it does not. */
function breaches(text, changes) {
  const [{ breaksTwoPhase, breaksStrict, breaksConservative }] = disciplinesOf(parseSchedule(text), rulesWith(changes));
  return [breaksTwoPhase, breaksStrict, breaksConservative].map((step) => (step ?? -1) + 1);
}

test.each([
  ['S1(A) X1(B) r1(A) w1(B) c1', [0, 0, 0]],
  ['S1(A) X1(B) r1(A) w1(B) c1 U1(A) U1(B)', [0, 0, 0]],
  ['S1(A) X1(B) r1(A) w1(B) U1(A) U1(B) a1', [0, 0, 0]],
  ['S1(A) X1(B) r1(A) w1(B) U1(A) U1(B)', [0, 0, 0]],
  ['S1(A) X1(B) r1(A) w1(B) U1(B)', [0, 5, 0]],
  ['S1(A) X1(B) r1(A) w1(B) U1(A) S2(A) U1(B) c1', [0, 5, 0]],
  ['S1(A) S2(A) X1(B) r1(A) w1(B) c1', [0, 0, 3]],
  ['S1(A) r1(A) X1(A) w1(A) c1', [0, 0, 3]],
  ['S1(A) S1(B) r1(B) U1(B) X1(A) w1(A) c1', [5, 4, 5]],
])('%s breaks the protocols at %j', (text, steps) => {
  expect(breaches(text)).toEqual(steps);
});

test.each([
  ['S1(A) X1(B) r1(A) U1(A) w1(B) c1', [0, 0, 0]],
  ['S1(A) r1(A) U1(A) X1(B) w1(B) c1', [4, 4, 4]],
  ['S1(A) X1(A) w1(A) U1(A) S2(A) c1', [0, 4, 0]],
  ['L1(A) r1(A) U1(A) L2(A) c1', [0, 3, 0]],
])('where only write locks are held, %s breaks them at %j', (text, steps) => {
  expect(breaches(text, { strict: 'write-locks' })).toEqual(steps);
});

test.each([
  ['S1(A) w1(A)', ['w1(A) runs while T1 holds only S on A']],
  ['S1(A) S2(A) X1(A)', ['X1(A) is taken while T2 holds S on A']],
  ['X1(A) U1(A) U1(A)', ['U1(A) releases a lock that T1 does not hold']],
  ['X1(A) c1 X2(A) U1(A)', []],
])('the lock faults of %s', (text, whys) => {
  expect(lockFaults(parseSchedule(text), DEFAULT_RULES).map(({ why }) => why)).toEqual(whys);
});

test.each([
  ['S1(A) r1(A) X1(A) w1(A)', []],
  ['S1(A) r1(A) X1(B) U1(A) w1(B)', []],
  ['X1(A) r1(A)', []],
  ['X1(A) r1(A) w1(A)', [0]],
  ['S1(A) S1(B) r1(A) r1(B)', [1]],
  ['S1(A) S2(A) r2(A) r1(A)', [0]],
])('the early locks of %s', (text, steps) => {
  expect(earlyLocks(parseSchedule(text))).toEqual(steps);
});

test('a closing run of unlocks counts as the commit for every class', () => {
  expect(analyze('X1(A) w1(A) U1(A) S2(A) r2(A) U2(A)')).toMatchObject({ strictTwoPhase: true, strict: true });
  expect(analyze('X1(A) X1(B) w1(A) U1(A) S2(A) r2(A) U2(A) w1(B) U1(B)')).toMatchObject({
    twoPhase: true,
    strictTwoPhase: false,
    recoverable: false,
  });
});

test('an implied commit does not shift the step of a lock fault', () => {
  expect(analyze('X1(A) w1(A) U1(A) r2(A)').lockFaults.map(({ step }) => step)).toEqual([4]);
});

test('missing commits decide strictness', () => {
  expect(analyze('w1(A) r2(A)').strictTwoPhase).toBe(false);
  expect(analyze('w1(A) r2(A)', { missingCommits: 'after-last-op' }).strictTwoPhase).toBe(true);
});

test('an aborted transaction counts for 2PL, though not for serializability', () => {
  expect(analyze('w1(A) r2(A) w1(A) a2 c1')).toMatchObject({ conflictSerializable: true, twoPhase: false });
});
