/** The textbook's definitions, written out apart from the solver. Locks are plain objects from node to mode. */
import fc from 'fast-check';
import { parseTree } from '../../../src/schedule/tree.ts';
import { DEFAULT_RULES, RULE_VALUES } from '../../../src/solver/rules.ts';

export const MODES = ['IS', 'IX', 'S', 'SIX', 'X'];

const MATRIX = { IS: 'yyyy-', IX: 'yy---', S: 'y-y--', SIX: 'y----', X: '-----' };

export const getAlong = (a, b) => !a || !b || MATRIX[a][MODES.indexOf(b)] === 'y';

export const RULE_SETS = RULE_VALUES.belowSix.flatMap((belowSix) =>
  RULE_VALUES.redundantLocks.map((redundantLocks) => ({ ...DEFAULT_RULES, belowSix, redundantLocks })),
);

export const anyRules = fc.constantFrom(...RULE_SETS);

export const anyTree = fc
  .constantFrom('d(a(b(r s) c(u)) e)', 'd(a(r s) b(u v))', 'd(a(b(c(r s))))', 'd(a(b(r s) c(u v)) e(f(w)))')
  .map((text) => parseTree(text));

export function pathTo(tree, node) {
  return node === undefined ? [] : [...pathTo(tree, tree.parentOf(node)), node];
}

export const leavesOf = (tree, top) =>
  tree.nodes.filter((node) => tree.isLeaf(node) && pathTo(tree, node).includes(top));

/** Whether every leaf of the node has a strong enough lock on its path. */
export function mayAccess(tree, locks, action, node) {
  const enough = action === 'read' ? ['S', 'SIX', 'X'] : ['X'];
  return leavesOf(tree, node).every((leaf) => pathTo(tree, leaf).some((above) => enough.includes(locks[above])));
}

const modesAbove = (tree, locks, node) => pathTo(tree, tree.parentOf(node)).map((above) => locks[above]);

export function isCovered(tree, locks, node, mode) {
  const enough = ['IS', 'S'].includes(mode) ? ['S', 'SIX', 'X'] : ['X'];
  return modesAbove(tree, locks, node).some((held) => enough.includes(held));
}

export function parentAllows(tree, locks, node, mode) {
  const children = { IS: ['IS', 'S'], IX: MODES, SIX: MODES };
  return node === tree.root || (children[locks[tree.parentOf(node)]] ?? []).includes(mode);
}

export function ancestorsAllow(tree, locks, node, mode, { belowSix, redundantLocks }) {
  const above = modesAbove(tree, locks, node);
  if (belowSix === 'x-ix' && above.includes('SIX') && !['IX', 'X'].includes(mode)) return false;
  if (belowSix === 'x-ix-six' && above.at(-1) === 'SIX' && ['IS', 'S'].includes(mode)) return false;
  return isCovered(tree, locks, node, mode) ? redundantLocks === 'needless' : parentAllows(tree, locks, node, mode);
}

export const suitsNode = (tree, node, mode) => !tree.isLeaf(node) || ['S', 'X'].includes(mode);

export const isLegal = (tree, locks, rules) =>
  Object.entries(locks).every(
    ([node, mode]) => suitsNode(tree, node, mode) && ancestorsAllow(tree, locks, node, mode, rules),
  );

/** The single accesses of others that these locks stop. */
export function stopped(tree, locks) {
  return tree.nodes.flatMap((node) =>
    ['S', 'X']
      .filter((mode) => pathTo(tree, node).some((at) => !getAlong(locks[at], at === node ? mode : `I${mode}`)))
      .map((mode) => `${mode} ${node}`),
  );
}

export function everyLockSet(nodes) {
  if (nodes.length === 0) return [{}];
  return everyLockSet(nodes.slice(1)).flatMap((rest) => [
    rest,
    ...MODES.map((mode) => ({ [nodes[0]]: mode, ...rest })),
  ]);
}

export const asMap = (locks) => new Map(Object.entries(locks));
