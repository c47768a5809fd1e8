import { parseSchedule } from '../../../src/schedule/parse.ts';
import { CRITERIA } from '../../../src/solver/locking/victims.ts';
import { dealerOf, gradeWith } from './support.ts';

const { deal, dealMany } = dealerOf('deadlock-victim');

/** The ring is T1 → T2 → T3 → T1, with T4 behind it. Work is 3, 2 and 3, and locks are 1, 2 and 3. */
const schedule = 'r1(A) w1(A) r1(A) w2(B) r2(D) w3(C) r3(D) r3(E) r1(B) r2(C) r3(A) w4(A)';

test.each([
  [{ criterion: 'youngest' }, 'T3', ['T2'], 'T2 T1 T4 T3'],
  [{ criterion: 'least-work' }, 'T2', ['T1'], 'T1 T3 T4 T2'],
  [{ criterion: 'fewest-locks' }, 'T1', ['T3'], 'T3 T2 T4 T1'],
  [{ criterion: 'fewest-restarts', earlierRestarts: { T3: 1 } }, 'T2', ['T1'], 'T1 T3 T4 T2'],
])('%j picks %s', (options, victim, proceeds, order) => {
  const expected = { deadlocked: ['T1', 'T2', 'T3'], victim, proceeds, commitOrder: order.split(' ') };
  expect(deal({ schedule, ...options }).key()).toEqual(expected);
});

test('that two are woken at once is spelt out only where it happens', () => {
  const says = (criterion) => deal({ schedule, criterion }).question.conventions.join(' ').includes('Woken');
  expect([says('fewest-locks'), says('youngest')]).toEqual([true, false]);
});

test('readers fall with the victim, and restart by age', () => {
  const writes = 'X1(A) w1(A) U1(A) X2(B) w2(B) U2(B) S3(B) r3(B) S3(A) r3(A) S4(A) r4(A)';
  const variant = deal({ schedule: `${writes} X1(C) X2(D) X1(D) X2(C) X3(C) X4(C)`, criterion: 'smallest-cascade' });
  expect(variant.key()).toMatchObject({ victim: 'T2', proceeds: ['T1'], commitOrder: ['T1', 'T4', 'T2', 'T3'] });
});

describe('marking', () => {
  const variant = deal({ schedule, criterion: 'least-work' });

  test('what follows from a wrong victim on the cycle earns half', () => {
    const { earned, ids, reasons } = gradeWith(variant, deal({ schedule }).key());
    expect(earned).toEqual(['1', '0', '1/2', '1/2']);
    expect(ids).toContain('always-youngest');
    expect(reasons[0]).toContain('T1 has done 3 units of work, T2 has done 2 units of work and T3 has done 3');
  });

  test('a victim off the cycle is named', () => {
    expect(gradeWith(variant, { victim: 'T4' }).ids).toEqual(['victim-off-cycle']);
  });

  test('the right victim earns nothing without the right deadlock', () => {
    expect(gradeWith(variant, { deadlocked: ['T1', 'T2', 'T3', 'T4'] })).toMatchObject({
      earned: ['0', '0', '1', '1'],
      ids: ['wait-is-deadlock'],
    });
  });

  test('a wrong order is told who wakes whom', () => {
    expect(gradeWith(variant, { commitOrder: ['T1', 'T4', 'T3', 'T2'] }).reasons).toEqual([
      'T3 commits before T4. T3 is granted A when T1 commits. T4 is granted A when T3 commits. The order is T1, T3, T4, T2.',
    ]);
  });
});

test.each(CRITERIA)('with %s, no answer depends on which of two woken transactions runs first', (criterion) => {
  for (const variant of dealMany({ criterion }, {}, 8)) {
    const json = variant.toJson();
    const steps = json.schedule.split(' ');
    const commits = steps.splice(-4).toReversed();
    expect(parseSchedule(commits.join(' ')).every(({ type }) => type === 'commit')).toBe(true);
    const { earlierRestarts } = json;
    expect(deal({ schedule: [...steps, ...commits].join(' '), criterion, earlierRestarts }).key()).toEqual(
      variant.key(),
    );
    expect(variant.question.conventions.join(' ')).not.toContain('Woken');
  }
});

test.each([2, 3, 4, 5])('a cycle of %i can be asked for', (cycleLength) => {
  for (const variant of dealMany({ cycleLength }, {}, 4)) expect(variant.key().deadlocked).toHaveLength(cycleLength);
});

const pair = 'X1(A) X2(B) X1(B) X2(A)';

test.each([
  [{ schedule: 'X1(A) X2(A)' }, 'no cycle'],
  [{ schedule: `${pair} X3(C) X4(D) X3(D) X4(C)` }, 'After T4 is aborted, T1 and T2 would still wait'],
  [{ schedule: pair, criterion: 'least-work' }, 'the schedule shows none'],
  [{ schedule: pair, criterion: 'fewest-restarts' }, 'go together'],
  [{ schedule: pair, criterion: 'fewest-restarts', earlierRestarts: { T9: 1 } }, 'earlierRestarts names "T9"'],
  [{ schedule: pair, criterion: 'smallest-cascade' }, 'whose write has been read'],
  [{ schedule: `X1(C) w1(C) U1(C) S3(C) r3(C) c3 ${pair}` }, 'T3 depends on a write'],
  [{ transactions: 3, cycleLength: 4 }, 'cycleLength: 4 needs that many'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});
