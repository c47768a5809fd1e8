import { parseSchedule } from '../../../src/schedule/parse.ts';
import { parseTree } from '../../../src/schedule/tree.ts';
import { checkSteps } from '../../../src/solver/hierarchy/check-steps.ts';
import { BREACH_RULES } from '../../../src/solver/hierarchy/protocol.ts';
import { dealer, dealMany, graded, TREE } from './grading.ts';

const deal = dealer('hierarchy-check');
const variant = deal({
  tree: TREE,
  schedule: 'IX1(db) IX2(db) IS1(t1) X1(p1) IX2(t2) X2(r5) S1(t2) S1(p2) U1(t1) X2(p3) IX1(r1)',
});
const KEY = { 4: 'ancestors', 6: 'ancestors', 7: 'conflict', 9: 'release-order', 11: 'leaf' };
const grade = (changes) => graded(variant, { faults: { ...KEY, ...changes } });

test('the faults of a known schedule', () => expect(variant.key()).toEqual({ faults: KEY }));

test('a step that breaks two rules may be given either', () => {
  expect(grade({ 11: 'two-phase' }).score).toBe('1');
  expect(grade({ 11: 'conflict' }).score).toBe('4/5');
});

test.each([
  [{ 4: undefined }, '4/5', 'is-above-write', 'Step 4, X1(p1), breaks the protocol: the parent t1 is held in IS'],
  [{ 6: undefined }, '4/5', 'omits-ancestor', 'no lock is held on the parent p3'],
  [{ 7: undefined }, '4/5', 's-admits-ix', 'T2 holds IX on t2'],
  [{ 9: undefined }, '4/5', 'releases-in-any-order', 'T1 still holds p1 and p2 below t1'],
  [{ 2: 'conflict' }, '5/6', 'ix-conflicts-with-ix', 'Step 2, IX2(db), is legal'],
  [{ 10: 'two-phase' }, '5/6', 'shared-phases', 'Step 10, X2(p3), is legal'],
])('%j earns %s and is %s', (changes, score, id, reason) => {
  expect(grade(changes)).toMatchObject({ score, ids: [id], reasons: expect.stringContaining(reason) });
});

test('someone who finds almost nothing is given no misconception', () => {
  expect(graded(variant, { faults: { 11: 'leaf' } })).toMatchObject({ score: '1/5', ids: [] });
});

test('a question with a covered lock says what becomes of it', () => {
  const { rules, conventions } = deal({ tree: TREE, schedule: 'SIX1(db) S1(t1) X1(t2) X1(r5)' }).question;
  expect(rules).toEqual(['belowSix', 'redundantLocks']);
  expect(conventions).toContain('A mode that is ruled out below SIX breaks the protocol, covered or not.');
});

test.each(BREACH_RULES)('include: %s deals that fault', (rule) => {
  const rules = rule === 'covered' ? { redundantLocks: 'illegal' } : {};
  for (const dealt of dealMany(deal, { include: [rule], faults: 2 }, rules)) {
    const json = dealt.toJson();
    const steps = checkSteps(parseTree(json.tree), parseSchedule(json.schedule), json.rules);
    const firsts = steps.flatMap(({ breaches }) => breaches.slice(0, 1).map((breach) => breach.rule));
    expect(firsts).toEqual(expect.arrayContaining([rule]));
    expect(firsts).toHaveLength(2);
  }
});

test.each([
  [{ tree: TREE, schedule: 'IS1(db) S1(t1)' }, 'there is nothing to find'],
  [{ tree: TREE, schedule: 'S1(A)' }, 'no node "A"'],
  [{ include: ['covered'] }, 'covered cannot occur with the rule redundantLocks: needless'],
  [{ include: ['no-lock'], accesses: false }, 'no-lock cannot occur with accesses: false'],
  [{ include: ['leaf', 'conflict'], faults: 1 }, 'faults: 1 is fewer'],
])('%j is refused', (options, message) => expect(() => deal(options)).toThrow(message));
