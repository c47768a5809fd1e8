import { parseSchedule } from '../../../src/schedule/parse.ts';
import { openPointsOf } from '../../../src/solver/locking/open-points.ts';
import { dealerOf, gradeWith } from './support.ts';

const { deal, dealMany } = dealerOf('deadlock-prevention');
const classic = { schedule: 'S1(A) X2(A) S4(B) X2(B) X3(B) S4(C) X1(C)', priority: 'T1 > T2 > T3 > T4' };
const waitDie = deal({ ...classic, policy: 'wait-die' });
const woundWait = deal({ ...classic, policy: 'wound-wait' });
const outcomes = (text) => Object.fromEntries(text.split(' ').map((outcome, step) => [step + 1, outcome]));

function pointsOf(variant) {
  const json = variant.toJson();
  return openPointsOf({ ...json, schedule: parseSchedule(json.schedule) });
}

test('one schedule under both policies', () => {
  expect(waitDie.key()).toEqual({
    outcomes: outcomes('granted dies granted skipped waits granted waits'),
    waited: ['T1', 'T3'],
    aborted: ['T2'],
  });
  expect(woundWait.key()).toEqual({
    outcomes: outcomes('granted waits granted deferred wounds skipped granted'),
    waited: ['T2'],
    aborted: ['T4'],
  });
});

test("the other policy's answer is named, at the first step where it parts", () => {
  const { ids, explanations, hint } = gradeWith(waitDie, woundWait.key());
  expect(ids).toEqual(['swapped-policies']);
  expect(explanations[0]).toMatch(/^At step 2, X2\(A\), you did what wound-wait would do.* so it dies\./);
  expect(hint).not.toMatch(/T\d/);
});

test('granting everything earns nothing, even with the right conclusions', () => {
  expect(gradeWith(waitDie, { outcomes: outcomes('granted '.repeat(7).trim()) }).score).toBe('0');
});

test('one wrong step costs its share, and is explained', () => {
  expect(gradeWith(waitDie, { outcomes: { ...waitDie.key().outcomes, 4: 'waits' } })).toMatchObject({
    earned: ['3/4', '1', '1'],
    reasons: ['Step 4, X2(B): X2(B) is skipped: T2 has been aborted. You chose "waits".'],
  });
});

test('a request that was held back can die when it is made', () => {
  const variant = deal({ schedule: 'X1(A) X2(C) X3(B) X2(B) X2(A) c3', policy: 'wait-die' });
  expect(variant.key()).toMatchObject({ outcomes: { 5: 'deferred' }, aborted: ['T2'] });
  expect(gradeWith(variant, { aborted: [] }).reasons[0]).toMatch(/^At step 6, T2 asks for X on A/);
});

describe('with restarts', () => {
  const variant = deal({
    schedule: 'b1 b2 b3 w4(B) w1(A) w3(A) w2(A) r1(B) c1 c3 c2 c4',
    policy: 'wait-die',
    restarts: true,
  });

  test('survivors commit as they are woken, then the victims oldest first', () => {
    expect(variant.key().commitOrder).toEqual(['T4', 'T1', 'T2', 'T3']);
  });

  test('restarting in the order of the aborts is named, and what comes before it counts', () => {
    expect(gradeWith(variant, { commitOrder: ['T4', 'T1', 'T3', 'T2'] })).toMatchObject({
      earned: ['1', '1', '1', '1/2'],
      ids: ['restart-new-timestamp'],
    });
  });

  test('a commit taken where it is written is explained', () => {
    expect(gradeWith(variant, { commitOrder: ['T1', 'T4', 'T2', 'T3'] }).reasons[0]).toContain(
      'T1 is waiting at step 9, so its commit is held back until step 12 wakes it.',
    );
  });
});

test.each(['easy', 'medium', 'hard'])('at %s, nothing that lectures leave open is dealt', (difficulty) => {
  for (const rules of [{}, { queue: 'skipping' }, { waitsFor: 'holders-and-queue' }, { blocked: 'continue' }])
    expect(dealMany({ difficulty, restarts: true }, rules).flatMap(pointsOf)).toEqual([]);
});

test.each([
  ['behind-queue', 'simply waits'],
  ['second-look', 'applied again'],
  ['wounder-jumps', 'wounds goes to the front'],
])('%s is dealt on request, and spelt out', (finePoint, sentence) => {
  for (const variant of [...dealMany({ finePoint }, {}, 3), deal({ finePoint, difficulty: 'easy' })]) {
    expect(pointsOf(variant)).toEqual([finePoint]);
    expect(variant.question.conventions.join(' ')).toContain(sentence);
  }
});

test('options are honoured', () => {
  for (const variant of dealMany({ policy: 'wound-wait', ranking: 'age', victims: 3, show: 'accesses' }, {}, 5)) {
    expect(variant.key().aborted).toHaveLength(3);
    expect(variant.toJson()).toMatchObject({ policy: 'wound-wait', schedule: expect.stringMatching(/^([rw]\S+ ?)+$/) });
    expect(variant.toJson()).not.toHaveProperty('priority');
  }
});

test.each([
  [{ schedule: 'X1(A) X2(A)' }, 'policy'],
  [{ schedule: 'X1(A) X1(B)', policy: 'wait-die' }, 'needs two transactions'],
  [{ schedule: 'X1(A) X2(A)', policy: 'wait-die', priority: 'T1 T2 T7' }, 'The priority names T7'],
  [{ schedule: 'X1(A) X2(A) c1', policy: 'wait-die', restarts: true }, 'T2 has none'],
  [
    { schedule: 'S2(A) X3(B) X1(A) S3(A) S2(B) c1 c2 c3', policy: 'wait-die', priority: 'T1 T2 T3', restarts: true },
    'would wait for ever',
  ],
  [{ transactions: 3, victims: 3 }, 'the oldest survives'],
  [{ policy: 'wait-die', finePoint: 'wounder-jumps' }, 'needs policy: wound-wait'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});
