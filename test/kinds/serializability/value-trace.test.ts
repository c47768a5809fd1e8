import { examinerOf, expectSound } from '../../support/serializability.ts';

const { deal, dealMany, grade } = examinerOf('value-trace');

describe('a lost update', () => {
  const variant = deal({ schedule: 'r1(A) r2(A) w1(A := A + 1) w2(A := A + 5) c1 c2', initial: { a: 10 } });
  const key = { reads: { 1: 10, 2: 10 }, final: { A: 15 }, sameAsSerial: 'no' };

  test('has this key', () => {
    expect(variant.key()).toEqual(key);
  });

  test('forgetting the local copy is named, with the true working', () => {
    expect(grade(variant, { ...key, final: { A: 16 } })).toMatchObject({
      score: '3/5',
      ids: ['ignores-local-copies'],
      reasons: 'A ends as 15: w2(A := A + 5) at step 4 stored 10 + 5 = 15. You said 16.',
    });
  });

  test('a wrong order is told the first value that differs', () => {
    expect(grade(variant, { ...key, sameAsSerial: 'yes', order: ['T2', 'T1'] }).reasons).toContain(
      'In the serial order T2, T1, r1(A) at step 1 returns 15, not 10.',
    );
  });

  test('a verdict without values earns nothing', () => {
    expect(grade(variant, { sameAsSerial: 'no' }).score).toBe('0');
  });
});

test('any order with the same values is right, conflict equivalent or not', () => {
  const variant = deal({ schedule: 'r1(A) w2(A := 10) w1(B := A + 1)', initial: { A: 10, B: 0 } });
  for (const order of [
    ['T1', 'T2'],
    ['T2', 'T1'],
  ])
    expect(grade(variant, { ...variant.key(), order }).score).toBe('1');
});

describe('a reader midway through a transfer', () => {
  const options = {
    schedule: 'r1(A) w1(A := A - 100) r2(A) r2(B) c2 r1(B) w1(B := B + 100) c1',
    initial: { A: 1000, B: 1000 },
  };
  const [free, locked] = [deal(options), deal({ ...options, locking: true })];

  test('sees what no serial order shows, although the final values are right', () => {
    expect(free.key()).toEqual({
      reads: { 1: 1000, 3: 900, 4: 1000, 6: 1000 },
      final: { A: 900, B: 1100 },
      sameAsSerial: 'no',
    });
  });

  test('waits under strict 2PL', () => {
    expect(locked.key()).toMatchObject({ reads: { 3: 900, 4: 1100 }, order: ['T1', 'T2'] });
    expect(grade(locked, free.key()).ids).toEqual(['waiter-carries-on']);
    expect(
      locked
        .replay()
        .map(({ sentence }) => sentence)
        .join(' '),
    ).toMatch(/Step 3, r2\(A\), waits because T1.*after step 8/);
  });
});

test.each([
  [{ 1: 10, 3: 20 }, 40, 'reads-aborted-write'],
  [{ 1: 10, 3: 20 }, 20, 'rollback-erases-transaction'],
  [{ 1: 10, 3: 10 }, 10, 'hides-uncommitted-writes'],
])('after a rollback, the reads %j and A = %i show %s', (reads, A, id) => {
  const variant = deal({ schedule: 'r1(A) w1(A := 2*A) r2(A) w2(A := 2*A) c2 a1', initial: { A: 10 } });
  expect(variant.key()).toEqual({ reads: { 1: 10, 3: 20 }, final: { A: 10 }, sameAsSerial: 'no' });
  expect(grade(variant, { reads, final: { A }, sameAsSerial: 'no' }).ids).toEqual([id]);
});

test.each([
  { schedule: 'w1(A := 1) w2(A := 2)', initial: { A: 0 } },
  { schedule: 'b1 r1(constructor) copy2(constructor,B) w1(B := constructor) a2', initial: { constructor: 4, B: 6 } },
  { schedule: 'X1(A) r1(A) S2(A) r2(A) w1(A := A + 1) U1(A) c2 a1', initial: { A: 4 } },
])('$schedule can be asked', (options) => {
  expectSound(deal(options));
});

test('authors get what they ask for', () => {
  for (const variant of dealMany({ sameAsSerial: false, rollback: false })) {
    expect(variant.key().sameAsSerial).toBe('no');
    expect(variant.toJson().schedule).not.toMatch(/\ba\d/);
  }
  for (const variant of dealMany({ sameAsSerial: true, rollback: true })) expect(variant.key().order).toHaveLength(2);
});

test.each([{}, { blocked: 'continue' }, { queue: 'skipping' }, { queue: 'compatible' }])(
  'with locking under %j, a wait changes some value',
  (rules) => {
    for (const variant of dealMany({ locking: true }, rules, 8)) {
      expect(variant.key().sameAsSerial).toBe('yes');
      expect(variant.score(variant.answerOf('waiter-carries-on')).equals(1)).toBe(false);
      expectSound(variant);
    }
  },
);

test.each([
  [{ schedule: 'r1(A) w1(A := A)' }, 'initial: This is missing'],
  [{ schedule: 'r1(A) w1(B := A)', initial: { A: 1 } }, 'B has no initial value'],
  [{ schedule: 'w1(A := 1)', initial: { A: 1, C: 2 } }, '"C" has an initial value, but is not in the schedule'],
  [{ schedule: 'w1(A := 1)', initial: { A: 1, a: 2 } }, 'A has two initial values'],
  [{ schedule: 'w1(A := 1)', initial: { A: 1.5 } }, 'whole number'],
  [{ schedule: 'r1(A) r2(A)', initial: { A: 1 } }, 'changes no value'],
  [{ schedule: 'w1(A := 1) a1', initial: { A: 1 } }, 'there must be from 1 to 5'],
  [{ schedule: 'r1(A) w1(A := A/2) w2(A := 3)', initial: { A: 4 } }, 'In the serial order T2, T1: Step 2'],
  [
    { schedule: 'r1(A) r2(A) w1(A := 1) w2(A := 2) c1 c2', initial: { A: 1 }, locking: true },
    'Step 3, w1(A := 1), waits for ever',
  ],
  [{ locking: true, sameAsSerial: false }, 'With locking: true'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});
