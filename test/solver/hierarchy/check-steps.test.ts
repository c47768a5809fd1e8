import fc from 'fast-check';
import { faultsOf } from '../../../src/kinds/hierarchy/hierarchy-check/problem.ts';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { parseTree } from '../../../src/schedule/tree.ts';
import { checkSteps } from '../../../src/solver/hierarchy/check-steps.ts';
import { DEFAULT_RULES } from '../../../src/solver/rules.ts';
import { ancestorsAllow, anyRules, anyTree, getAlong, mayAccess, MODES, pathTo, suitsNode } from './definitions.ts';

const TREE = parseTree('db(t1(p1(r1 r2) p2(r3)) t2)');

function broken(schedule, rules = {}) {
  const steps = checkSteps(TREE, parseSchedule(schedule), { ...DEFAULT_RULES, ...rules });
  return steps.flatMap(({ breaches }, index) => breaches.map(({ rule }) => `${index + 1} ${rule}`));
}

test.each([
  ['IX1(db) IX1(t1) IX1(p1) X1(r1) w1(r1) U1(r1) U1(p1) U1(t1) U1(db)', []],
  ['IX1(db) IX1(t1) X1(r1)', ['3 no-parent']],
  ['IS1(db) X1(t2)', ['2 under-is']],
  ['S1(db) X1(t2)', ['2 under-s']],
  ['IS1(db) IS1(t2)', ['2 leaf']],
  ['SIX1(db) IX1(t1) S1(p1)', ['3 below-six']],
  ['IX1(db) IX2(db) S3(db)', ['3 conflict', '3 conflict']],
  ['IS1(db) S1(t2) U1(t2) IS2(db) S1(t1)', ['5 two-phase']],
  ['IS1(db) IS1(t1) S1(p1) U1(t1) U1(db)', ['4 release-order', '5 release-order']],
  ['IX1(db) IX1(t1) r1(t1)', ['3 no-lock']],
  ['IS1(db) IS1(t1) S1(p1) S1(p2) r1(t1)', []],
  ['IS1(db) S1(t2) X1(t2)', ['3 under-is']],
  ['IS2(db) S1(db) IX1(db) IX2(db)', ['4 conflict']],
  ['IX1(db) X1(t2) c1 S2(db) U1(t2) U1(db)', []],
])('%s breaks %j', (schedule, rules) => expect(broken(schedule)).toEqual(rules));

test('a covered lock breaks the protocol only where the rule says so', () => {
  expect(broken('S1(db) S1(r1)')).toEqual([]);
  expect(broken('S1(db) S1(r1)', { redundantLocks: 'illegal' })).toEqual(['2 covered']);
});

test.each([
  ['IS1(db) U1(t1)', 'Step 2, U1(t1), releases a lock that T1 does not hold'],
  ['IX1(db) IS1(db)', 'Step 2, IS1(db), asks for no more than the IX that T1 holds'],
  ['X1(db) inc1(r1)', 'has no place on a hierarchy'],
  ['L1(db)', 'L1(db) is no lock of a hierarchy'],
])('%s is refused', (schedule, message) => expect(() => broken(schedule)).toThrow(message));

test('every step of a random schedule is judged as the definitions judge it', () => {
  const move = fc.tuple(fc.constantFrom('T1', 'T2'), fc.nat(), fc.constantFrom(...MODES, 'IX', 'read', 'write'));
  const seen = new Set();
  fc.assert(
    fc.property(anyTree, anyRules, fc.array(move, { minLength: 12, maxLength: 20 }), (tree, rules, moves) => {
      const held = { T1: {}, T2: {} };
      const [schedule, expected] = [[], []];
      for (const [transaction, pick, verb] of moves) {
        const [item, own] = [tree.nodes[pick % tree.nodes.length], held[transaction]];
        const faults = {};
        if (!MODES.includes(verb)) {
          faults['no-lock'] = !mayAccess(tree, own, verb, item);
          schedule.push({ type: verb, transaction, item });
        } else if (own[item]) {
          delete own[item];
          faults['release-order'] = Object.keys(own).some((node) => pathTo(tree, node).includes(item));
          schedule.push({ type: 'unlock', transaction, item });
        } else {
          faults.leaf = !suitsNode(tree, item, verb);
          faults.ancestors = !ancestorsAllow(tree, own, item, verb, rules);
          faults.conflict = Object.values(held).some((locks) => !getAlong(locks[item], verb));
          faults['two-phase'] = schedule.some((step) => step.type === 'unlock' && step.transaction === transaction);
          own[item] = verb;
          schedule.push({ type: 'lock', transaction, item, mode: verb });
        }
        expected.push(Object.keys(faults).filter((fault) => faults[fault]));
      }
      expect(checkSteps(tree, schedule, rules).map(({ breaches }) => faultsOf(breaches))).toEqual(expected);
      for (const fault of expected.flat()) seen.add(fault);
    }),
  );
  expect(seen.size).toBe(6);
});
