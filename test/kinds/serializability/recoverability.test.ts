import fc from 'fast-check';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { printSchedule } from '../../../src/schedule/print.ts';
import { examinerOf, expectSound } from '../../support/serializability.ts';
import { recoveryByRunning, schedulesOf } from '../../support/textbook-schedules.ts';

const { deal, dealMany, grade } = examinerOf('recoverability');
const CLASSES = ['recoverable', 'cascadeless', 'strict'];

describe('a schedule with every trap', () => {
  const variant = deal({ schedule: 'r4(A) w1(A) w1(B) w2(B) r2(A) w4(B) a4 r3(B) c3 c1 c2' });
  const key = {
    readsFrom: { 1: 'initial', 5: 'T1', 8: 'T2' },
    classes: { recoverable: '9', cascadeless: '5', strict: '4' },
    rolledBack: ['T2', 'T3'],
  };

  test('has this key, about the abort that spreads furthest', () => {
    expect(variant.key()).toEqual(key);
    expect(variant.question.statement.at(-1)).toContain('suppose that T1 aborts at step 10 instead of committing');
  });

  test.each([
    [{ readsFrom: { ...key.readsFrom, 8: 'T1' } }, '8/9', 'reads-overwritten-write', 'w2(B) at step 4 has replaced'],
    [{ readsFrom: { ...key.readsFrom, 8: 'T4' } }, '8/9', 'reads-aborted-write', 'undone when T4 aborted, at step 7'],
    [{ classes: { ...key.classes, strict: '2' } }, '5/6', 'read-then-write-breaks-strict', 'T4 has only read A'],
    [{ classes: { ...key.classes, strict: '5' } }, '5/6', 'strict-means-cascadeless', 'w2(B) at step 4 overwrites B'],
    [
      { classes: { ...key.classes, recoverable: 'yes' } },
      '5/6',
      'serializable-means-recoverable',
      'T3 commits at step 9',
    ],
    [{ rolledBack: ['T2'] }, '11/12', 'cascade-stops-early', 'T3 has already committed'],
  ])('%j earns %s, and shows %s', (change, score, id, words) => {
    expect(grade(variant, { ...key, ...change })).toMatchObject({
      score,
      ids: [id],
      explained: expect.stringContaining(words),
    });
  });
});

test('a "yes" that follows from a wrong read is not put down to serializability', () => {
  const answer = { readsFrom: { 2: 'initial' }, classes: { recoverable: 'yes' } };
  expect(grade(deal({ schedule: 'w1(A) r2(A) c2 c1' }), answer).ids).toEqual([]);
});

test('"yes" and "nobody" count only with the reads that show them', () => {
  const variant = deal({ schedule: 'w1(A) c1 r2(A) c2' });
  const verdicts = { classes: { recoverable: 'yes', cascadeless: 'yes', strict: 'yes' }, rolledBack: [] };
  expect([verdicts, { ...verdicts, readsFrom: { 3: 'T1' } }].map((answer) => grade(variant, answer).score)).toEqual([
    '0',
    '1',
  ]);
});

test.each([
  ['a read after the moment of the abort is safe', 'w1(A) r2(A) c1 r3(A) c2 c3', ['T2']],
  ['one that has already aborted is not counted', 'w1(A) r2(A) r3(A) a2 a1', ['T3']],
  ['one that only overwrites is spared', 'w1(A) w2(A) r3(A) a1', []],
  ['one that never ends aborts after the last step', 'w1(A) r2(A) w2(B) r3(B) r1(B)', ['T2', 'T3']],
])('%s', (_, schedule, rolledBack) => {
  expect(deal({ schedule, aborter: 'T1' }).key().rolledBack).toEqual(rolledBack);
});

test('the first breaches agree with running the schedule', () => {
  const schedules = schedulesOf(['read', 'read', 'write', 'write', 'copy', 'commit', 'commit', 'abort'], {
    items: ['A', 'B'],
    length: 16,
  });
  fc.assert(
    fc.property(schedules, (drawn) => {
      const schedule = `w5(A) r6(B) ${printSchedule(drawn)}`;
      const { lostAt } = recoveryByRunning(parseSchedule(schedule));
      const variant = deal({ schedule });
      expect(Object.values(variant.key().classes)).toEqual(
        CLASSES.map((name) => (name in lostAt ? String(lostAt[name] + 1) : 'yes')),
      );
      expectSound(variant);
    }),
    { numRuns: 150 },
  );
});

test.each(['unrecoverable', ...CLASSES].map((name, rank) => [name, rank]))('class: %s is dealt', (name, rank) => {
  for (const variant of dealMany({ class: name })) {
    const { lostAt } = recoveryByRunning(parseSchedule(variant.toJson().schedule));
    expect(CLASSES.filter((one) => !(one in lostAt))).toEqual(CLASSES.slice(0, rank));
  }
});

test('a cascade of the size asked for is dealt', () => {
  for (const variant of dealMany({ cascade: 3 }, {}, 8)) expect(variant.key().rolledBack).toHaveLength(3);
});

test.each([
  [{ schedule: 'w1(A) r2(A)', aborter: 'T3' }, 'The aborter, T3, is not in the schedule'],
  [{ schedule: 'w1(A) w2(A)' }, 'needs a read, a write and two transactions'],
  [{ schedule: 'X1(A) w1(A) U1(A) r2(A)' }, 'Locks play no part'],
  [{ schedule: 'inc1(A) r2(A)' }, 'is an increment'],
  [{ class: 'strict', cascade: 2 }, 'With class: strict the abort rolls back nobody'],
  [{ cascade: 3, transactions: 4 }, 'cascade: 3 needs 5 transactions'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});
