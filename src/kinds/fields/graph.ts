import { sortEdges, type Edge } from '../../solver/graph.ts';
import { quote } from '../../text/words.ts';
import type { GraphInput } from './field.ts';
import { asList, asPair, refuse, type Handler } from './handler.ts';

export function printEdge([from, to]: Edge): string {
  return `${from} → ${to}`;
}

/** The value of an edge's box in the form. */
export function edgeValue(edge: Edge): string {
  return edge.join('-');
}

export const graph: Handler<GraphInput, Edge[]> = {
  fromForm: (_, values) => values.map((value) => value.split('-')),
  check: ({ nodes }, value) =>
    sortEdges(
      asList(value).map((entry) => {
        const edge = asPair(entry, '["T1", "T2"]');
        for (const end of edge) if (!nodes.includes(end)) refuse(`The graph has no node ${quote(end)}.`);
        return edge[0] === edge[1] ? refuse(`An edge cannot lead from ${edge[0]} to itself.`) : edge;
      }),
    ),
  toForm: (_, edges) => edges.map(edgeValue),
  describe: (_, edges) => edges.map(printEdge).join(', ') || 'No edges',
};
