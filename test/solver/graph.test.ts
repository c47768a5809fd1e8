import fc from 'fast-check';
import {
  hasEdge,
  onCycles,
  reachableFrom,
  shortestCycle,
  sortEdges,
  topologicalOrders,
} from '../../src/solver/graph.ts';
import { permutations } from '../support/textbook-schedules.ts';

const NODES = ['T1', 'T2', 'T3', 'T4', 'T5'];
const graphs = fc.array(fc.shuffledSubarray(NODES, { minLength: 2, maxLength: 2 }), { maxLength: 9 });
const RINGS = permutations(NODES).flatMap((order) => [2, 3, 4, 5].map((length) => order.slice(0, length)));
const isCycle = (edges, ring) => ring.every((from, at) => hasEdge(edges, from, ring[(at + 1) % ring.length]));

test('the orders are exactly the permutations that follow every edge, lowest first', () => {
  fc.assert(
    fc.property(graphs, (edges) => {
      const following = permutations(NODES).filter((order) =>
        edges.every(([a, b]) => order.indexOf(a) < order.indexOf(b)),
      );
      expect(topologicalOrders(NODES, edges, Infinity)).toEqual(following);
      expect(topologicalOrders(NODES, edges, 2)).toEqual(following.slice(0, 2));
    }),
  );
});

test('cycles agree with trying every ring', () => {
  fc.assert(
    fc.property(graphs, (edges) => {
      const cycles = RINGS.filter((ring) => isCycle(edges, ring));
      expect(onCycles(edges)).toEqual([...new Set(cycles.flat())].sort());
      for (const through of [undefined, 'T1']) {
        const lengths = cycles.filter((ring) => !through || ring.includes(through)).map(({ length }) => length);
        const found = shortestCycle(edges, through);
        expect(found?.length ?? Infinity).toBe(Math.min(...lengths));
        expect(isCycle(edges, found ?? [])).toBe(true);
      }
    }),
  );
});

test('a node reaches itself only on a cycle', () => {
  const edges = [
    ['T1', 'T2'],
    ['T2', 'T3'],
    ['T3', 'T2'],
  ];
  expect([reachableFrom(edges, 'T1'), reachableFrom(edges, 'T2')]).toEqual([
    ['T2', 'T3'],
    ['T2', 'T3'],
  ]);
});

test('edges are sorted by number, and kept once', () => {
  expect(
    sortEdges([
      ['T10', 'T1'],
      ['T2', 'T1'],
      ['T10', 'T1'],
    ]),
  ).toEqual([
    ['T2', 'T1'],
    ['T10', 'T1'],
  ]);
});

test('a cycle among many free nodes is found without trying their orders', () => {
  const nodes = Array.from({ length: 100 }, (_, index) => `T${index}`);
  expect(
    topologicalOrders(
      nodes,
      [
        ['T98', 'T99'],
        ['T99', 'T98'],
      ],
      121,
    ),
  ).toEqual([]);
});
