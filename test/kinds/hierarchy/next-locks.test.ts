import { dealer, dealMany, graded, TREE } from './grading.ts';

const deal = dealer('next-locks');
const FIXED = { tree: TREE, held: 'IX1(db) IX1(t1) S1(t2) IX2(db) IS2(t2)' };
const KEY = {
  T1: { p1: ['IS', 'IX', 'S', 'SIX', 'X'], p2: ['IS', 'IX', 'S', 'SIX', 'X'], p3: [] },
  T2: { t1: ['IS', 'IX'], p3: ['IS', 'S'] },
};
const grade = (T1, T2) => graded(deal(FIXED), { T1: { ...KEY.T1, ...T1 }, T2: { ...KEY.T2, ...T2 } });

test('by default each holder is asked about the children of what it holds', () =>
  expect(deal(FIXED).key()).toEqual(KEY));

test('an author may choose the transactions and the nodes', () => {
  expect(deal({ ...FIXED, next: 'T2, T3', nodes: 'DB p1' }).key()).toEqual({
    T2: { p1: [] },
    T3: { db: ['IS', 'IX'], p1: [] },
  });
});

test.each([
  [
    {},
    { t1: ['IS'] },
    'ix-conflicts-with-ix',
    "T2 could take IX on t1: it holds IX on the parent db, and this mode is compatible with T1's IX.",
  ],
  [{}, { t1: ['IS', 'IX', 'S'] }, 's-admits-ix', 'Not S, because T1 holds IX on t1.'],
  [{}, { p3: KEY.T1.p1 }, 'is-above-write', 'the parent t2 is held in IS'],
  [{ p3: ['IS', 'S'] }, {}, 'locks-covered', 'S on t2 already covers it'],
])('%j and %j is %s', (first, second, id, reason) => {
  expect(grade(first, second)).toMatchObject({ score: '4/5', ids: [id], reasons: expect.stringContaining(reason) });
});

test("SIX on a child of SIX is right under another course's rule", () => {
  const variant = deal({ tree: TREE, held: 'SIX1(db)', nodes: ['t1'] });
  expect(graded(variant, { T1: { t1: ['IX', 'SIX', 'X'] } })).toMatchObject({ score: '0', ids: ['other-rule'] });
});

test.each([true, false])('six: %s decides whether SIX is held', (six) => {
  for (const difficulty of ['easy', 'medium', 'hard'])
    for (const variant of dealMany(deal, { six, difficulty })) expect(variant.toJson().held.includes('SIX')).toBe(six);
});

test.each([
  [{ held: 'X1(t1)' }, 'T1 cannot hold X on t1'],
  [{ held: 'IS1(db) r1(t1)' }, 'r1(t1) is not a lock'],
  [{ held: 'IS1(db)', nodes: ['db'] }, 'already holds db'],
  [{ held: 'IS1(db)', next: [] }, 'There is nothing to ask'],
  [{ held: 'IS1(db) IS2(db) IS3(db) IS4(db)', nodes: 'r1 r2 r3 r4 r5 r6 p1 p2' }, 'This makes 32 questions'],
])('%j is refused', (options, message) => expect(() => deal({ tree: TREE, ...options })).toThrow(message));
