import fc from 'fast-check';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { precedenceGraph, serialOrders } from '../../../src/solver/classes/conflicts.ts';
import { lostRead, viewDemands } from '../../../src/solver/classes/view-demands.ts';
import { VIEW_LIMIT, viewDifferences, viewEquivalentOrder } from '../../../src/solver/classes/view.ts';
import { shortestCycle } from '../../../src/solver/graph.ts';
import { DEFAULT_RULES, RULE_VALUES } from '../../../src/solver/rules.ts';
import { range } from '../../../src/text/lists.ts';
import {
  conflictEquivalentOrders,
  permutations,
  schedulesOf,
  viewEquivalentOrders,
} from '../../support/textbook-schedules.ts';

const MIXES = {
  'reads and writes': schedulesOf(['read', 'write', 'write'], { length: 10 }),
  'one item': schedulesOf(['read', 'write', 'write'], { items: ['A'], length: 7 }),
  'copies and aborts': schedulesOf(['read', 'write', 'write', 'write', 'copy', 'copy', 'abort', 'commit']),
  increments: schedulesOf(['read', 'write', 'write', 'increment', 'increment'], { items: ['A', 'B'], length: 8 }),
};

describe('conflict serializability', () => {
  test.each([
    ['r1(A) r2(A)', []],
    ['inc1(A) inc2(A)', []],
    ['inc1(A) r2(A) inc3(A)', ['T1 T2', 'T2 T3']],
    ['copy1(A,B) r2(A) r3(B) w4(A)', ['T1 T3', 'T1 T4', 'T2 T4']],
    ['w1(A) w2(A) w1(A) w3(A) a2', ['T1 T3']],
  ])('%s has the edges %j', (text, edges) => {
    expect(precedenceGraph(parseSchedule(text)).map((edge) => edge.join(' '))).toEqual(edges);
  });

  test('if all abort, there is one order, the empty one', () => {
    expect(serialOrders(parseSchedule('w1(A) w2(A) w1(A) a1 a2'), 5)).toEqual([[]]);
  });

  test.each(Object.keys(MIXES))('the orders are those that swaps can reach: %s', (mix) => {
    fc.assert(
      fc.property(MIXES[mix], (schedule) => {
        expect(serialOrders(schedule, 120)).toEqual(conflictEquivalentOrders(schedule));
      }),
    );
  });
});

describe.each(RULE_VALUES.viewReads)('view serializability under viewReads: %s', (viewReads) => {
  const rules = { ...DEFAULT_RULES, viewReads };
  const orderOf = (text) => viewEquivalentOrder(parseSchedule(text), rules);

  test('blind writes can hide a cycle', () => {
    expect(orderOf('r1(A) w2(A) w1(A) w3(A)')).toEqual(['T1', 'T2', 'T3']);
    expect(orderOf('r1(A) w2(A) w1(A)')).toBe('none');
  });

  test('the rule decides a read of a write that its writer replaces', () => {
    expect(orderOf('w1(X) r2(X) w1(X)')).toEqual(viewReads === 'write' ? 'none' : ['T1', 'T2']);
  });

  test('past its limit, only a schedule with a cycle is too large', () => {
    const writers = (amount) =>
      range(amount)
        .map((index) => `w${index + 3}(A)`)
        .join(' ');
    expect(orderOf(`r1(A) w2(A) w1(A) ${writers(VIEW_LIMIT - 2)}`)).toHaveLength(VIEW_LIMIT);
    expect(orderOf(`r1(A) w2(A) w1(A) ${writers(VIEW_LIMIT - 1)}`)).toBe('too-large');
    expect(orderOf(writers(VIEW_LIMIT + 5))).toHaveLength(VIEW_LIMIT + 5);
  });

  test.each(Object.keys(MIXES))('agrees with running every serial order: %s', (mix) => {
    const seen = new Set();
    fc.assert(
      fc.property(MIXES[mix], (schedule) => {
        const right = viewEquivalentOrders(schedule, viewReads);
        expect(right.length === 0 ? ['none'] : right).toContainEqual(viewEquivalentOrder(schedule, rules));
        const accepted = permutations(right[0]?.toSorted() ?? []).filter(
          (order) => right.length > 0 && viewDifferences(schedule, order, rules).length === 0,
        );
        expect(accepted).toEqual(right);
        seen.add(`${right.length > 0} ${serialOrders(schedule, 1).length > 0}`);
      }),
      { numRuns: 600 },
    );
    expect([...seen].sort()).toEqual(['false false', 'true false', 'true true']);
  });

  test.each(['reads and writes', 'one item', 'copies and aborts'])('what is deduced by hand is true: %s', (mix) => {
    fc.assert(
      fc.property(MIXES[mix], (schedule) => {
        const edges = viewDemands(schedule).map(({ edge }) => edge);
        const right = viewEquivalentOrders(schedule, viewReads);
        for (const order of right) expect(edges.filter(([a, b]) => order.indexOf(a) > order.indexOf(b))).toEqual([]);
        // Only far larger schedules need a search to show that there is no order.
        expect(Boolean(lostRead(schedule, rules) ?? shortestCycle(edges))).toBe(right.length === 0);
      }),
    );
  });
});
