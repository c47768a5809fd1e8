import { dealerOf, gradeWith } from './support.ts';

const { deal, dealMany } = dealerOf('lock-queue');
const SKIPPING = { queue: 'skipping' };
const entries = (text) => text.split(' ').map((entry) => entry.split(':'));
const mixed = { schedule: 'IS1(A) IX2(A) X3(A) S4(A) S5(A) SIX6(A) U2(A)' };
const stream = { schedule: 'S2(A) X1(A) S3(A) c2 S4(A) c3 X5(A)', after: [3] };

test('one schedule with and without queue skipping', () => {
  expect(deal(mixed).key().locks).toEqual({
    '7-A': { granted: entries('T1:IS'), queue: entries('T3:X T4:S T5:S T6:SIX') },
  });
  expect(deal(mixed, SKIPPING).key().locks).toEqual({
    '7-A': { granted: entries('T1:IS T4:S T5:S'), queue: entries('T3:X T6:SIX') },
  });
});

test("each rule's answer is named under the other", () => {
  expect(gradeWith(deal(mixed), { locks: deal(mixed, SKIPPING).key().locks }).ids).toContain('passes-queue');
  expect(gradeWith(deal(mixed, SKIPPING), { locks: deal(mixed).key().locks }).ids).toContain('never-passes-queue');
});

test('readers starve a writer only if they may skip the queue', () => {
  expect(deal(stream, SKIPPING).key()).toMatchObject({ starved: ['T1'], deadlocked: [] });
  expect(deal(stream).key().starved).toEqual([]);
});

test('starvation taken for deadlock, and waiting for starvation, are named', () => {
  const variant = deal(stream, SKIPPING);
  expect(gradeWith(variant, { deadlocked: ['T1'] })).toMatchObject({ score: '6/7', ids: ['wait-is-deadlock'] });
  expect(gradeWith(variant, { starved: ['T1', 'T5'] })).toMatchObject({
    ids: ['wait-is-starvation'],
    reasons: ['T5 is not starved: it first waited for T4, which has not released A.'],
  });
});

describe('an upgrade that waits', () => {
  const variant = deal({ schedule: 'S1(A) S2(A) X3(A) X1(A)' });

  test('may be typed in any style, with the granted set in any order', () => {
    const form = { 'locks.4-A.granted': ['S2 and S1'], 'locks.4-A.queue': ['t1(x) → t3(x)'], starved: ['-'] };
    expect(String(variant.score(variant.readForm(form).answer))).toBe('1');
  });

  test('is wrong at the back of the queue', () => {
    const locks = { '4-A': { granted: entries('T1:S T2:S'), queue: entries('T3:X T1:X') } };
    expect(gradeWith(variant, { locks })).toMatchObject({
      earned: ['1/2', '1'],
      ids: ['upgrade-at-back'],
      reasons: [expect.stringMatching(/is T1: X, T3: X\. At step 4, .* It goes ahead of T3 in the queue\.$/)],
    });
  });
});

test('"nobody is starved" earns nothing without the lock table', () => {
  expect(gradeWith(deal(mixed), { locks: {} }).score).toBe('0');
});

test('an upgrade can come to a mode that nobody asked for', () => {
  expect(deal({ schedule: 'S1(A) I1(A) S2(A)' }).key().locks['3-A'].granted).toEqual(entries('T1:X'));
});

test.each([true, false])('starvation: %s is honoured', (starvation) => {
  for (const difficulty of ['easy', 'medium', 'hard']) {
    for (const variant of dealMany({ starvation, difficulty }, SKIPPING, 4))
      expect(variant.key().starved.length > 0).toBe(starvation);
  }
});

test.each([
  ['intention', /SIX\d/],
  ['update', /UPD\d/],
  ['increment', /\bI\d/],
])('%s locks are dealt with their matrix', (modes, pattern) => {
  for (const variant of dealMany({ modes }, {}, 4)) {
    expect(variant.toJson().schedule).toMatch(pattern);
    expect(variant.question.figures.map(({ type }) => type)).toEqual(['schedule', 'table']);
  }
});

test.each([
  [{ starvation: true }, 'needs the rule queue: skipping'],
  [{ schedule: 'S1(A) X2(A)', after: [3] }, 'the schedule ends at step 2'],
  [{ schedule: 'b1 c1' }, 'asks for no lock'],
  [{ schedule: 'S1(A) S1(B) S1(C) S1(D) S1(E)', after: [1, 2, 3, 4] }, 'more than 24 rows'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});
