import { GOAL_NAMES } from '../../../src/kinds/two-phase/construct-schedule/goals.ts';
import { constructSchedule } from '../../../src/kinds/two-phase/construct-schedule/kind.ts';
import { questionAsText } from '../../../src/kinds/plain-text.ts';
import { RULE_VALUES } from '../../../src/solver/rules.ts';
import { rulesWith, submit } from './support.ts';

const fixed = (goal, schedule, rules) => constructSchedule.deal('', { goal, schedule }, rulesWith(rules));
const write = (variant, schedule) => submit(variant, { exists: 'yes', schedule });

const GIVEN = {
  'serializable-not-2pl': 'w1(A) r1(B) r2(A) w2(B) w3(B)',
  'upgrade-deadlock': 'r1(A) w1(A) w1(B) c1 r2(B) r2(A) w2(A) c2 r3(C) c3',
  'cascading-abort': 'w1(A) r1(C) a1 r2(A) w2(B) w2(C) r3(B) c3',
  'strict-deadlock': 'w1(A) w1(B) c1 w2(B) w2(C) w2(A) c2 w3(C) w3(A) c3',
  'serializable-not-recoverable': 'w1(A) r1(B) c1 r2(A) w2(B) c2',
};

test.each([
  ['serializable-not-2pl', 'w1(A) r2(A) w3(B) r1(B) w2(B)', '1', undefined],
  ['serializable-not-2pl', 'w3(B) w1(A) r2(A) r1(B) w2(B)', '0', '2PL can run the schedule like this'],
  ['serializable-not-2pl', 'w1(A) r2(A) w2(B) r1(B) w3(B)', '1/4', 'the cycle T1 → T2 → T1'],
  ['upgrade-deadlock', 'r2(B) r2(A) r1(A) w1(A) w2(A) w1(B) c1 c2 r3(C) c3', '1', undefined],
  ['upgrade-deadlock', 'r1(A) r2(B) r2(A) w1(A) w2(A) w1(B) c1 c2 r3(C) c3', '1/4', 'With update locks, the waits-for'],
  [
    'upgrade-deadlock',
    'r1(A) w1(A) r2(B) r2(A) w2(A) w1(B) c1 c2 r3(C) c3',
    '0',
    'nobody on a cycle is waiting for an upgrade',
  ],
  ['cascading-abort', 'w1(A) r1(C) r2(A) w2(B) w2(C) r3(B) a1 c3', '1', undefined],
  ['cascading-abort', 'w1(A) r2(A) w2(B) r3(B) r1(C) w2(C) a1 c3', '1/4', '2PL cannot run the schedule'],
  ['cascading-abort', 'w1(A) r1(C) r2(A) w2(B) w2(C) r3(B) c3 a1', '0', 'T3 has already committed'],
  ['cascading-abort', 'w1(A) r1(C) r2(A) r3(B) w2(B) w2(C) a1 c3', '0', 'T3 has read nothing from it'],
  ['strict-deadlock', 'w1(A) w2(B) w3(C) w1(B) w2(C) w3(A) w2(A) c1 c2 c3', '1', undefined],
  ['strict-deadlock', 'w1(A) w2(B) w2(C) w3(C) w1(B) w3(A) w2(A) c1 c2 c3', '1/4', 'T2 does not wait for T3'],
  ['serializable-not-recoverable', 'w1(A) r1(B) r2(A) w2(B) c2 c1', '1', undefined],
  ['serializable-not-recoverable', 'w1(A) r1(B) r2(A) w2(B) c1 c2', '0', 'no reader commits before its writer'],
])('for %s, %s earns %s', (goal, schedule, score, reason) => {
  const graded = write(fixed(goal, GIVEN[goal]), schedule);
  expect([graded.score, graded.reasons[0]]).toEqual([score, reason && expect.stringContaining(reason)]);
});

test.each([
  ['serializable-not-2pl', 'serializable-means-2pl'],
  ['upgrade-deadlock', 'strict-prevents-deadlock'],
  ['cascading-abort', 'two-phase-means-strict'],
  ['strict-deadlock', 'strict-prevents-deadlock'],
  ['serializable-not-recoverable', 'serializable-means-recoverable'],
])('to deny %s is %s', (goal, id) => {
  expect(submit(fixed(goal, GIVEN[goal]), { exists: 'no' })).toMatchObject({ score: '0', ids: [id] });
});

describe('serializable but not 2PL', () => {
  const goal = 'serializable-not-2pl';

  test('a schedule that only an early lock can run is known as the other rule', () => {
    const schedule = 'w3(B) w1(A) r2(A) r1(B) w2(B)';
    expect(write(fixed(goal, GIVEN[goal]), schedule).ids).toEqual(['other-rule']);
    expect(write(fixed(goal, GIVEN[goal], { earlyLocking: 'forbidden' }), schedule).score).toBe('1');
  });

  test('a regrade under a changed rule finds a new example', () => {
    const json = fixed(goal, 'w3(B) w1(A) r2(A) r1(B) w2(B)', { earlyLocking: 'forbidden' }).toJson();
    const regraded = constructSchedule.open({ ...json, rules: rulesWith() });
    expect([write(regraded, json.example).score, submit(regraded, regraded.key()).score]).toEqual(['0', '1']);
  });

  test("the author's own interleaving is the example, and the question does not show it", () => {
    const schedule = 'w1(A) r2(A) w3(B) r1(B) w2(B)';
    const variant = fixed(goal, schedule);
    expect(variant.key().schedule).toBe(schedule);
    expect(questionAsText(variant.question)).not.toContain('w1(A) r2(A)');
  });

  test.each([
    ['r1(B) w1(A) r2(A) w2(B) w3(B)', 'Use each step of T1 once, in its own order: you have r1(B) where w1(A)'],
    ['w1(A) r1(B) r2(A) w2(B)', 'w3(B) is missing'],
    ['w1(A) r1(B) r2(A) w2(B) w3(B) c3', 'c3 is one too many'],
    ['X1(A) w1(A) r1(B) r2(A) w2(B) w3(B)', 'without locks'],
    ['w1(A) r1(B) r2(A) w2(B) w3(B) r4(A)', 'r4(A) is by a transaction'],
  ])('%s is turned away', (schedule, message) => {
    expect(write(fixed(goal, GIVEN[goal]), schedule).refused).toContain(message);
  });
});

test.each([
  ['serializable-not-2pl', 'r1(A) w2(A)', 'No interleaving of these transactions meets the goal serializable-not-2pl'],
  ['serializable-not-2pl', 'r1(A) w2(A) a2', 'takes no abort'],
  ['cascading-abort', 'w1(A) r2(A)', 'exactly one transaction that ends in an abort'],
  ['strict-deadlock', 'w1(A)', 'Give 2 to 4 transactions'],
  ['strict-deadlock', 'X1(A) X2(A)', 'X1(A) cannot be part of this problem'],
])('%s cannot be asked of %s', (goal, schedule, message) => {
  expect(() => fixed(goal, schedule)).toThrow(message);
});

test.each(GOAL_NAMES)('%s deals at each difficulty, and under each rule that it states', (goal) => {
  const variants = ['easy', 'medium', 'hard'].map((difficulty) => constructSchedule.deal('1', { goal, difficulty }));
  for (const name of variants[0].question.rules) {
    for (const value of RULE_VALUES[name].slice(1))
      variants.push(constructSchedule.deal('1', { goal }, rulesWith({ [name]: value })));
  }
  for (const variant of variants) {
    expect(submit(variant, variant.key()).score).toBe('1');
    expect(write(variant, variant.toJson().schedule).score).not.toBe('1');
    expect(variant.replay(variant.key()).filter(({ sentence }) => /undefined|NaN|[^.]$/.test(sentence))).toEqual([]);
  }
});
