import fc from 'fast-check';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { parseTree } from '../../../src/schedule/tree.ts';
import { checkHoldings, holdingsFrom, nextLocks } from '../../../src/solver/hierarchy/next-locks.ts';
import { DEFAULT_RULES } from '../../../src/solver/rules.ts';
import {
  ancestorsAllow,
  anyRules,
  anyTree,
  asMap,
  getAlong,
  mayAccess,
  MODES,
  parentAllows,
  pathTo,
  suitsNode,
} from './definitions.ts';

const TREE = parseTree('db(t1(p1(r1 r2) p2(r3)) t2)');

const lockedWith = (held, rules = {}) => ({
  tree: TREE,
  holdings: holdingsFrom(parseSchedule(held)),
  rules: { ...DEFAULT_RULES, ...rules },
});
const next = (held, transaction, rules) => Object.fromEntries(nextLocks(lockedWith(held, rules), transaction));

test('IS and IX together admit only more of the same, and S once the IX has gone', () => {
  expect(next('IS1(db) IX2(db)', 'T3')).toEqual({ db: ['IS', 'IX'] });
  expect(next('IS1(db)', 'T3')).toEqual({ db: ['IS', 'IX', 'S', 'SIX'] });
  expect(next('IS1(db) S4(db) S5(db)', 'T3')).toEqual({ db: ['IS', 'S'] });
});

test('nothing is listed below S or X', () => {
  expect(next('IX1(db) S1(t1)', 'T1')).toEqual({ t2: ['S', 'X'] });
  expect(next('SIX1(db) X1(t1) X1(t2)', 'T1', { belowSix: 'any' })).toEqual({});
});

test('S and IX on one node make SIX', () => {
  expect(next('S1(db) IX1(db)', 'T1')).toEqual({ t1: ['IX', 'X'], t2: ['X'] });
});

test.each([
  [{}, ['IX', 'X'], ['X']],
  [{ belowSix: 'x-ix-six' }, ['IX', 'SIX', 'X'], ['S', 'X']],
  [{ belowSix: 'any' }, MODES, ['S', 'X']],
  [{ belowSix: 'any', redundantLocks: 'illegal' }, ['IX', 'SIX', 'X'], ['X']],
])('below SIX under %j', (rules, p2, record) => {
  expect(next('IX1(db) SIX1(t1) IX1(p1) X1(t2)', 'T1', rules)).toEqual({ p2, r1: record, r2: record });
});

test.each([
  ['X1(r1)', 'T1 cannot hold X on r1, because no lock is held on the parent p1.'],
  ['IX1(db) S2(db)', 'T1 cannot hold IX on db, because T2 holds S on db.'],
  ['IS1(db) IS1(t2)', 'a leaf takes only S and X'],
  ['UPD1(db)', 'UPD1(db) is no lock of a hierarchy'],
  ['S1(db) U1(db)', 'U1(db) is not a lock'],
])('%s cannot be held', (held, message) => expect(() => checkHoldings(lockedWith(held))).toThrow(message));

test('along any run of grants, the next locks are those of the definition, and no two transactions clash on a leaf', () => {
  const moves = fc.array(fc.tuple(fc.constantFrom('T1', 'T2', 'T3'), fc.nat()), { minLength: 8, maxLength: 14 });
  fc.assert(
    fc.property(anyTree, anyRules, moves, (tree, rules, turns) => {
      const held = { T1: {}, T2: {}, T3: {} };
      for (const [asker, pick] of turns) {
        const own = held[asker];
        const mayTake = (node, mode) =>
          !own[node] &&
          !pathTo(tree, node).some((above) => ['S', 'X'].includes(own[above])) &&
          suitsNode(tree, node, mode) &&
          parentAllows(tree, own, node, mode) &&
          ancestorsAllow(tree, own, node, mode, rules) &&
          Object.values(held).every((locks) => getAlong(locks[node], mode));
        const expected = tree.nodes.flatMap((node) =>
          MODES.filter((mode) => mayTake(node, mode)).map((mode) => [node, mode]),
        );
        const holdings = new Map(Object.entries(held).map(([holder, locks]) => [holder, asMap(locks)]));
        const found = [...nextLocks({ tree, holdings, rules }, asker)];
        expect(found.flatMap(([node, modes]) => modes.map((mode) => [node, mode]))).toEqual(expected);
        const choices = expected.filter(([node, mode]) => node !== tree.root || mode.includes('I'));
        const [node, mode] = choices[pick % choices.length] ?? [];
        if (node) own[node] = mode;
      }
      for (const leaf of tree.nodes.filter((node) => tree.isLeaf(node))) {
        const able = (action) => Object.values(held).filter((locks) => mayAccess(tree, locks, action, leaf)).length;
        expect(able('write') === 0 || able('read') === 1).toBe(true);
      }
    }),
  );
});
