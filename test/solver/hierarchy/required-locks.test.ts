import fc from 'fast-check';
import { parseTree } from '../../../src/schedule/tree.ts';
import { clashes, locksForAccess, withIntentions } from '../../../src/solver/hierarchy/blocking.ts';
import { judgeLocks } from '../../../src/solver/hierarchy/judge-locks.ts';
import { requiredLocks } from '../../../src/solver/hierarchy/required-locks.ts';
import {
  anyRules,
  anyTree,
  asMap,
  everyLockSet,
  isLegal,
  leavesOf,
  mayAccess,
  MODES,
  RULE_SETS,
  stopped,
} from './definitions.ts';

const TREE = parseTree('db(t1(p1(r1 r2) p2(r3 r4)) t2(p3(r5 r6)))');

const required = (read, write, tree = TREE) => Object.fromEntries(requiredLocks(tree, { read, write }));

const doesTask = (tree, locks, task) =>
  ['read', 'write'].every((action) => task[action].every((node) => mayAccess(tree, locks, action, node)));

const anyTask = (tree) =>
  fc.record({
    read: fc.subarray([...tree.nodes], { maxLength: 2 }),
    write: fc.subarray([...tree.nodes], { maxLength: 2 }),
  });

describe('required locks', () => {
  test.each([
    ['reading a page', ['p1'], [], { db: 'IS', t1: 'IS', p1: 'S' }],
    ['writing a record', [], ['r3'], { db: 'IX', t1: 'IX', p2: 'IX', r3: 'X' }],
    ['a scan with an update', ['t1'], ['r3'], { db: 'IX', t1: 'SIX', p2: 'IX', r3: 'X' }],
    ['a read inside a scan', ['t1', 'p2', 'r1'], ['r3'], { db: 'IX', t1: 'SIX', p2: 'IX', r3: 'X' }],
    ['a read inside a write', ['r1'], ['t1'], { db: 'IX', t1: 'X' }],
    ['a node both read and written', ['p3'], ['p3'], { db: 'IX', t2: 'IX', p3: 'X' }],
    ['a read beside a write', ['r1'], ['p2'], { db: 'IX', t1: 'IX', p1: 'IS', r1: 'S', p2: 'X' }],
    ['reading everything', ['db'], [], { db: 'S' }],
  ])('%s', (_, read, write, locks) => expect(required(read, write)).toEqual(locks));

  test('they are legal under every rule and do the task, and none can be dropped', () => {
    const cases = anyTree.chain((tree) => fc.tuple(fc.constant(tree), anyTask(tree), anyRules));
    fc.assert(
      fc.property(cases, ([tree, task, rules]) => {
        const key = required(task.read, task.write, tree);
        const works = (locks) => isLegal(tree, locks, rules) && doesTask(tree, locks, task);
        expect(works(key)).toBe(true);
        for (const node of Object.keys(key))
          expect(works(Object.fromEntries(Object.entries(key).filter(([other]) => other !== node)))).toBe(false);
      }),
    );
  });
});

describe('against every lock set of a small tree', () => {
  const tree = parseTree('d(a(b(r) s) u)');
  const all = everyLockSet(tree.nodes).filter((locks) => ['r', 's', 'u'].every((leaf) => !/I/.test(locks[leaf] ?? '')));
  const TASKS = [
    { read: ['a'], write: ['r'] },
    { read: ['d'], write: ['s'] },
    { read: ['r', 's'], write: [] },
    { read: ['u'], write: ['a'] },
  ];

  test.each(RULE_SETS)(
    'a set is right just if it works, is minimal and stops no more: $belowSix, $redundantLocks',
    (rules) => {
      for (const task of rules === RULE_SETS[0] ? TASKS : TASKS.slice(0, 1)) {
        const works = (locks) => isLegal(tree, locks, rules) && doesTask(tree, locks, task);
        const byKey = stopped(tree, required(task.read, task.write, tree));
        const disagreements = all.filter((locks) => {
          const { uncovered, breaches, wasteful } = judgeLocks(tree, task, asMap(locks), rules);
          if ((breaches.length === 0) !== isLegal(tree, locks, rules)) return true;
          if ((uncovered.length === 0) !== doesTask(tree, locks, task)) return true;
          if (!works(locks)) return false;
          const stops = stopped(tree, locks);
          // No set that works leaves others anything that the required locks deny them.
          if (!byKey.every((access) => stops.includes(access))) return true;
          const minimal = Object.keys(locks).every(
            (node) => !works(Object.fromEntries(Object.entries(locks).filter(([other]) => other !== node))),
          );
          return (wasteful.length === 0) !== (minimal && stops.length === byKey.length);
        });
        expect({ task, disagreements }).toEqual({ task, disagreements: [] });
      }
    },
  );
});

describe('what blocks an access', () => {
  const blocking = (action, node, heldOn) =>
    MODES.filter(
      (mode) =>
        clashes(withIntentions(TREE, { node: heldOn, mode }), locksForAccess(TREE, { action, node })).length > 0,
    );

  test("writing a record is prevented by another's S, SIX or X on its page, and not by IS or IX", () => {
    expect(blocking('write', 'r3', 'p2')).toEqual(['S', 'SIX', 'X']);
  });

  test('S or X blocks an access just if they share a leaf and one of them writes', () => {
    for (const action of ['read', 'write']) {
      for (const node of TREE.nodes) {
        for (const heldOn of TREE.nodes) {
          const overlap = leavesOf(TREE, node).some((leaf) => leavesOf(TREE, heldOn).includes(leaf));
          const expected = overlap ? (action === 'write' ? ['S', 'X'] : ['X']) : [];
          expect(blocking(action, node, heldOn).filter((mode) => !mode.includes('I'))).toEqual(expected);
        }
      }
    }
  });
});
