import fc from 'fast-check';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { printSchedule } from '../../../src/schedule/print.ts';
import { precedenceGraph } from '../../../src/solver/classes/conflicts.ts';
import { examinerOf, expectSound } from '../../support/serializability.ts';
import { conflictEquivalentOrders, permutations, schedulesOf } from '../../support/textbook-schedules.ts';

const { deal, dealMany, grade } = examinerOf('conflict-serializability');
const edgesOf = (text) => text.split(' ').map((pair) => [...pair].map((number) => `T${number}`));
const ordersOf = (variant) => conflictEquivalentOrders(parseSchedule(variant.toJson().schedule));

describe('a serializable schedule', () => {
  const variant = deal({ schedule: 'r3(C) r1(A) w1(A) r1(B) w2(B) r2(C) w2(C) w2(A) w3(D)' });
  const graph = { edges: edgesOf('12 32'), conflictSerializable: 'yes' };

  test.each([[['T1', 'T3', 'T2']], [['T3', 'T1', 'T2']]])('%j earns full marks', (order) => {
    expect(grade(variant, { ...graph, order }).score).toBe('1');
  });

  test('a wrong order is told the conflict that it breaks', () => {
    const { score, reasons } = grade(variant, { ...graph, order: ['T1', 'T2', 'T3'] });
    expect(score).toBe('3/5');
    expect(reasons).toContain('puts T2 before T3, but r3(C) at step 1 conflicts with the later w2(C) at step 7');
  });

  test('a bare verdict earns nothing, and every edge at once earns little', () => {
    expect(grade(variant, { conflictSerializable: 'yes' }).score).toBe('0');
    expect(grade(variant, { edges: edgesOf('12 13 21 23 31 32') }).score).toBe('1/5');
  });

  test('reversed edges are named', () => {
    expect(grade(variant, { edges: edgesOf('21 23') }).ids).toContain('reversed-edges');
  });
});

describe('a schedule with two cycles', () => {
  const variant = deal({ schedule: 'w1(A) r2(A) w2(B) r3(B) w3(C) r1(C) r3(D) w2(D)' });
  const gradeCycle = (cycle) => grade(variant, { edges: edgesOf('12 23 31 32'), conflictSerializable: 'no', cycle });

  test.each([[['T3', 'T2']], [['T2', 'T3', 'T1']], [['T1', 'T2', 'T3', 'T1']]])('%j is right', (cycle) => {
    expect(gradeCycle(cycle).score).toBe('1');
  });

  test('a cycle against the edges is not', () => {
    expect(gradeCycle(['T1', 'T3', 'T2']).reasons).toContain('Your cycle needs T1 → T3, which is not an edge');
  });
});

test.each([
  ['r1(A) r2(A) w2(B) r1(B)', '12 21', 'read-read-conflict', 'r1(A) at step 1 and r2(A) at step 2'],
  ['inc1(A) inc2(A) w2(B) r1(B)', '12 21', 'increments-conflict', 'inc1(A) at step 1 and inc2(A) at step 2'],
  ['r1(A) r2(A) w3(A)', '23', 'adjacent-conflicts-only', 'You missed T1 → T3'],
  ['copy1(A,B) w2(A) r3(B)', '13', 'overlooks-copy-source', 'You missed T1 → T2'],
  ['w1(A) w2(A) w3(A)', '21 31', 'waits-for-for-precedence', 'who would wait'],
])('on %s, the edges %s show %s', (schedule, edges, id, words) => {
  const { ids, explained } = grade(deal({ schedule }), { edges: edgesOf(edges) });
  expect(ids).toEqual([id]);
  expect(explained).toContain(words);
});

test('an aborted transaction is left out, and the question says so', () => {
  const { question } = deal({ schedule: 'w1(A) w2(A) w1(A) w3(A) a2' });
  expect(question.fields.edges.nodes).toEqual(['T1', 'T3']);
  expect(question.conventions.join()).toContain('T2 aborts');
});

test('exactly the equivalent orders are accepted, on any schedule', () => {
  const schedules = schedulesOf(['read', 'read', 'write', 'increment', 'copy', 'abort'], { length: 9 });
  fc.assert(
    fc.property(schedules, (schedule) => {
      fc.pre(precedenceGraph(schedule).length > 0);
      const variant = deal({ schedule: printSchedule(schedule) });
      const { edges } = variant.key();
      const accepted = permutations(variant.question.fields.edges.nodes).filter((order) =>
        variant.score({ edges, conflictSerializable: 'yes', order }).equals(1),
      );
      expect(accepted).toEqual(ordersOf(variant));
      expectSound(variant);
    }),
    { numRuns: 100 },
  );
});

test('authors get what they ask for', () => {
  for (const variant of dealMany({ uniqueOrder: true })) expect(ordersOf(variant)).toHaveLength(1);
  for (const variant of dealMany({ uniqueOrder: false })) expect(ordersOf(variant).length).toBeGreaterThan(1);
  for (const variant of dealMany({ cycleLength: 4, transactions: 5 })) expect(variant.key().cycle).toHaveLength(4);
  for (const variant of dealMany({ increments: true }))
    expect(variant.score(variant.answerOf('increments-conflict')).equals(1)).toBe(false);
  for (const variant of dealMany({ copies: true }))
    expect(variant.score(variant.answerOf('overlooks-copy-source')).equals(1)).toBe(false);
});

test.each([
  [{ schedule: 'r1(A) r2(A)' }, 'No two operations conflict'],
  [{ cycleLength: 3, serializable: true }, 'cycleLength: 3 needs'],
  [{ cycleLength: 4, transactions: 3 }, 'cycleLength: 4 needs'],
  [{ uniqueOrder: true, serializable: false }, 'uniqueOrder needs'],
])('%j is refused', (options, message) => {
  expect(() => deal(options)).toThrow(message);
});
