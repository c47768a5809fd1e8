import type { Tree } from '../../schedule/tree.ts';
import { list } from '../../text/words.ts';
import { covers } from '../modes.ts';
import type { Rules } from '../rules.ts';
import { TREE_MODES, type LockSet, type TreeMode } from './required-locks.ts';

export interface Breach {
  rule: 'leaf' | 'parent' | 'below-six' | 'covered';
  /** A clause that can follow "because". */
  why: string;
}

const CHILD_OF_SIX: Readonly<Record<Rules['belowSix'], readonly TreeMode[]>> = {
  'x-ix': ['IX', 'X'],
  'x-ix-six': ['IX', 'SIX', 'X'],
  any: TREE_MODES,
};

/** The ancestor whose lock already gives the transaction all that `mode` on `node` would. */
export function coveringAncestor(tree: Tree, locks: LockSet, node: string, mode: TreeMode): string | undefined {
  const needed = covers('S', mode) ? 'S' : 'X';
  return tree.ancestorsOf(node).find((above) => covers(locks.get(above), needed));
}

/** How a transaction that holds `locks` would break the protocol by taking `mode` on `node`, if it would. */
export function breachOfProtocol(
  tree: Tree,
  locks: LockSet,
  node: string,
  mode: TreeMode,
  rules: Rules,
): Breach | undefined {
  if (tree.isLeaf(node) && mode !== 'S' && mode !== 'X') {
    return { rule: 'leaf', why: `${node} is a leaf, and leaves take only S and X` };
  }
  const parent = tree.parentOf(node);
  if (parent === undefined) return undefined;

  const restricting = rules.belowSix === 'x-ix' ? tree.ancestorsOf(node) : [parent];
  const six = restricting.find((above) => locks.get(above) === 'SIX');
  const allowed = CHILD_OF_SIX[rules.belowSix];
  if (six !== undefined && !allowed.includes(mode)) {
    return { rule: 'below-six', why: `only ${list(allowed)} may be taken below SIX on ${six}` };
  }

  const covering = coveringAncestor(tree, locks, node, mode);
  if (covering !== undefined) {
    if (rules.redundantLocks === 'needless') return undefined;
    return { rule: 'covered', why: `${locks.get(covering) ?? ''} on ${covering} already covers it` };
  }

  const needed: readonly TreeMode[] = covers('S', mode) ? ['IS', 'IX'] : ['IX', 'SIX'];
  const held = locks.get(parent);
  if (held !== undefined && needed.includes(held)) return undefined;
  return { rule: 'parent', why: `its parent ${parent} needs ${list(needed, 'or')} and has ${held ?? 'no lock'}` };
}
