import { dealer, dealMany, graded, TREE } from './grading.ts';

const deal = dealer('blocking-modes');
const variant = deal({
  tree: TREE,
  accesses: [
    { write: 'r3', heldOn: 'p2' },
    { read: 'p1', heldOn: 't1' },
    { read: 't1', heldOn: 'p1' },
    { write: 'r1', heldOn: 'r2' },
  ],
});
const KEY = { 1: ['S', 'SIX', 'X'], 2: ['X'], 3: ['IX', 'SIX', 'X'], 4: [] };
const grade = (changes) => graded(variant, { blocking: { ...KEY, ...changes } });

test('locks above, below and beside an access', () => expect(variant.key()).toEqual({ blocking: KEY }));

test('each case is scored whole, and a blank is not "none"', () => {
  expect(grade({ 2: ['SIX', 'X'] })).toMatchObject({ score: '3/4', ids: [] });
  expect(grade({ 4: undefined })).toMatchObject({ score: '3/4', reasons: expect.stringContaining('blank') });
});

test('a lock lower down is explained by the intention above it', () => {
  expect(grade({ 3: ['SIX', 'X'] }).reasons).toContain("T2 then holds IX on t1, which conflicts with T1's S");
});

test.each([
  [{ 1: ['IX', 'S', 'SIX', 'X'], 4: ['X'] }, 'ix-conflicts-with-ix'],
  [{ 1: ['SIX', 'X'], 3: [] }, 's-admits-ix'],
  [{ 1: ['X'] }, 'is-above-write'],
  [{ 1: [], 2: [], 3: [] }, 'omits-ancestor'],
])('%j is %s', (changes, id) => expect(grade(changes).ids).toEqual([id]));

test('a leaf cannot be held in an intention mode', () => {
  expect(variant.readJson({ blocking: { 4: ['IX'] } }).faults.get('blocking.4')).toContain('not one of S or X');
});

test.each(['above', 'same', 'below', 'beside'])('eight cases can all lie %s', (place) => {
  for (const dealt of dealMany(deal, { cases: 8, places: [place] })) {
    expect(dealt.toJson().cases.map(({ node, heldOn }) => node === heldOn)).toEqual(Array(8).fill(place === 'same'));
    expect(Object.values(dealt.key().blocking).flat().length === 0).toBe(place === 'beside');
  }
});

test.each([
  [[{ heldOn: 'p1' }], 'Access 1 must have either read or write'],
  [[{ read: 'r1', write: 'r2', heldOn: 'p1' }], 'Access 1 must have either read or write'],
  [[{ read: 'r1', heldOn: 'p9' }], 'no node "p9"'],
  [[], 'accesses'],
])('%j is refused', (accesses, message) => expect(() => deal({ tree: TREE, accesses })).toThrow(message));
