import fc from 'fast-check';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { printSchedule } from '../../../src/schedule/print.ts';
import { precedenceGraph } from '../../../src/solver/classes/conflicts.ts';
import { examinerOf, expectSound } from '../../support/serializability.ts';
import {
  conflictEquivalentOrders,
  permutations,
  schedulesOf,
  viewEquivalentOrders,
} from '../../support/textbook-schedules.ts';

const { deal, dealMany, grade } = examinerOf('view-serializability');

describe('blind writes that hide a cycle', () => {
  const variant = deal({ schedule: 'r1(A) w2(A) w1(A) w3(A) w4(A)' });
  const key = {
    readsFrom: { 1: 'initial' },
    finalWriters: { A: 'T4' },
    viewSerializable: 'yes',
    viewOrder: ['T1', 'T2', 'T3', 'T4'],
    conflictSerializable: 'no',
    cycle: ['T1', 'T2'],
  };

  test('either view-equivalent order earns full marks', () => {
    expect(variant.key()).toEqual(key);
    expect(grade(variant, { ...key, viewOrder: ['T1', 'T3', 'T2', 'T4'] }).score).toBe('1');
  });

  test('a wrong order is told the read that it changes', () => {
    expect(grade(variant, { ...key, viewOrder: ['T2', 'T1', 'T3', 'T4'] }).reasons).toContain(
      'r1(A) at step 1 would see w2(A) at step 2, but in the schedule it sees the initial value',
    );
  });

  test.each([
    [{ viewSerializable: 'no' }, '4/7', 'cycle-rules-out-view'],
    [{ viewOrder: ['T1', 'T2', 'T4', 'T3'] }, '4/7', 'ignores-final-writes'],
    [{ conflictSerializable: 'yes', order: key.viewOrder }, '5/7', 'view-means-conflict'],
  ])('%j earns %s, and shows %s', (change, score, id) => {
    expect(grade(variant, { ...key, ...change })).toMatchObject({ score, ids: [id] });
  });
});

test('"there is no order" counts only with the views that show it', () => {
  const variant = deal({ schedule: 'r1(A) w2(A) w1(A)' });
  expect(grade(variant, { viewSerializable: 'no' }).score).toBe('0');
  expect(grade(variant, { readsFrom: { 1: 'initial' }, finalWriters: { A: 'T1' }, viewSerializable: 'no' }).score).toBe(
    '5/7',
  );
});

test('the solution reasons about a writer that fits on neither side of a read', () => {
  const frames = deal({ schedule: 'w1(A) w1(B) r2(B) w2(C) r3(C) r3(A) w2(A) w4(A)' }).replay();
  const said = frames.map(({ sentence }) => sentence).join(' ');
  expect(said).toContain('T2 must come before T1, because T2 must precede T3, and its write of A may not come between');
  expect(said).toContain('No order can follow the cycle T1 → T2 → T1');
});

test("an answer that is right under another course's rule is told so", () => {
  const options = { schedule: 'w1(X) r2(X) w1(X)' };
  expect(grade(deal(options), deal(options, { viewReads: 'transaction' }).key()).ids).toEqual(['other-rule']);
});

describe.each(['write', 'transaction'])('under viewReads: %s', (viewReads) => {
  test('exactly the equivalent orders are accepted, on any schedule', () => {
    fc.assert(
      fc.property(schedulesOf(['read', 'write', 'write', 'write', 'copy', 'abort'], { length: 9 }), (schedule) => {
        fc.pre(precedenceGraph(schedule).length > 0);
        const variant = deal({ schedule: printSchedule(schedule) }, { viewReads });
        const key = variant.key();
        const accepted = permutations(variant.question.fields.viewOrder.options.map(({ value }) => value)).filter(
          (viewOrder) => variant.score({ ...key, viewSerializable: 'yes', viewOrder }).equals(1),
        );
        expect(accepted).toEqual(viewEquivalentOrders(schedule, viewReads));
        expectSound(variant);
      }),
      { numRuns: 60 },
    );
  });

  test.each([
    ['conflict', [true, true]],
    ['view-only', [false, true]],
    ['neither', [false, false]],
  ])('serializable: %s is dealt', (serializable, expected) => {
    for (const variant of dealMany({ serializable }, { viewReads })) {
      const schedule = parseSchedule(variant.toJson().schedule);
      const orders = [conflictEquivalentOrders(schedule), viewEquivalentOrders(schedule, viewReads)];
      expect(orders.map(({ length }) => length > 0)).toEqual(expected);
    }
  });
});

test('with intermediateRead the rule decides the verdict', () => {
  for (const variant of dealMany({ intermediateRead: true, serializable: 'view-only' }, { viewReads: 'transaction' }))
    expect(deal({ schedule: variant.toJson().schedule }).key().viewSerializable).toBe('no');
});

test.each([
  [{ schedule: 'w1(A) inc2(A)' }, 'Step 2, inc2(A), is an increment'],
  [{ schedule: 'w1(A) w2(B)' }, 'No two operations conflict'],
  [{ intermediateRead: true, serializable: 'view-only' }, 'viewReads: write'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});

test.each(['easy', 'medium', 'hard'])('the fewest and the most transactions are dealt at %s', (difficulty) => {
  for (const transactions of [3, 6]) {
    const variant = deal({ difficulty, transactions, serializable: 'view-only' });
    expect(variant.key().viewOrder).toHaveLength(transactions);
  }
});
