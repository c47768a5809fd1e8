import { dealer, dealMany, graded, TREE } from './grading.ts';

const deal = dealer('required-locks');
const SCAN = { tree: TREE, read: ['t1'], write: ['r3'] };
const KEY = { db: 'IX', t1: 'SIX', p2: 'IX', r3: 'X' };
const grade = (locks, rules) => graded(deal(SCAN, rules), { locks });

test('the key for a scan with an update', () => {
  expect(deal({ tree: TREE, read: 'T1', write: 'R3, r3' }).key()).toEqual({ locks: KEY });
});

test.each([
  [{ db: 'IX', t1: 'IX', p1: 'S', p2: 'SIX', r3: 'X' }],
  [{ db: 'IX', t1: 'IX', p1: 'IS', r1: 'S', r2: 'S', p2: 'IX', r3: 'X', r4: 'S' }],
])('the finer set %j earns full marks', (locks) => {
  expect(grade(locks)).toMatchObject({ score: '1', solution: expect.stringContaining('just as good') });
});

test('X on a page is as good as X on each of its records', () => {
  const variant = deal({ tree: TREE, write: ['r1', 'r2'] });
  expect(graded(variant, { locks: { db: 'IX', t1: 'IX', p1: 'X' } }).score).toBe('1');
});

test.each([
  [{ db: 'X' }, '1/4', [], 'X on db is more than is needed: it keeps others from'],
  [{ db: 'IX', t1: 'X' }, '1/4', ['x-for-six'], 'keeps others from reading p1'],
  [{ ...KEY, t2: 'IS' }, '3/4', [], 'IS on t2 is more than is needed: it announces a lock further down'],
  [{ ...KEY, p1: 'S' }, '9/16', ['locks-covered'], 'only IX and X may be taken below SIX on t1'],
  [{ ...KEY, db: 'IS' }, '1/8', ['is-above-write'], 'the parent db is held in IS'],
  [{ db: 'IX', t1: 'SIX', r3: 'X' }, '1/8', ['omits-ancestor'], 'no lock is held on the parent p2'],
  [{ ...KEY, t1: 'IX' }, '1/2', ['intention-for-access'], 'Reading t1 is not covered'],
  [{ ...KEY, t1: 'IX', p1: 'S' }, '1/2', [], 'Reading t1 is not covered'],
])('%j earns %s', (locks, score, ids, reason) => {
  expect(grade(locks)).toMatchObject({ score, ids, reasons: expect.stringContaining(reason) });
});

test('a covered lock is wasteful or illegal, as the rule says', () => {
  const answer = { locks: { db: 'IS', t1: 'S', p1: 'S' } };
  const under = (rules) => graded(deal({ tree: TREE, read: ['t1'] }, rules), answer);
  expect(under({})).toMatchObject({ score: '1/4', reasons: expect.stringContaining('is more than is needed') });
  expect(under({ redundantLocks: 'illegal' })).toMatchObject({
    score: '1/8',
    reasons: expect.stringContaining('breaks'),
  });
});

test("SIX below SIX is right under another course's rule", () => {
  expect(grade({ ...KEY, p2: 'SIX' }).ids).toEqual(['other-rule']);
  expect(grade({ ...KEY, p2: 'SIX' }, { belowSix: 'x-ix-six' }).score).toBe('1');
});

test('a node may have any name', () => {
  const variant = deal({ tree: 'constructor(toString(1 2) a.b)', read: ['2'], write: ['a.b'] });
  expect(graded(variant, variant.key()).score).toBe('1');
  expect(graded(variant, { locks: { 2: 'S' } }).score).toBe('1/16');
});

test.each([true, false])('six: %s decides whether SIX is required', (six) => {
  for (const difficulty of ['easy', 'medium', 'hard'])
    for (const variant of dealMany(deal, { six, difficulty }))
      expect(Object.values(variant.key().locks).includes('SIX')).toBe(six);
});

test.each([1, 2, 3, 4, 5])('a task of %i accesses fits a tree of at most eight leaves', (accesses) => {
  for (const variant of [3, 4].flatMap((depth) => dealMany(deal, { accesses, depth }))) {
    expect(variant.work().accesses).toBe(accesses);
    expect(variant.toJson().tree.match(/r\d/g).length).toBeLessThanOrEqual(8);
  }
});

test.each([
  [{ tree: TREE }, 'The task is empty'],
  [{ read: ['t1'] }, 'tree'],
  [{ tree: TREE, read: ['t9'] }, 'The tree has no node "t9"'],
  [{ tree: 'db', read: ['db'] }, 'only a root'],
  [{ ...SCAN, levels: ['database', 'table'] }, 'The tree has 4 levels, but levels names 2'],
  [{ accesses: 1, six: true }, 'accesses: 1 is too few'],
])('%j is refused', (options, message) => expect(() => deal(options)).toThrow(message));
