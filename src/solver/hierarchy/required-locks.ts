import type { Tree } from '../../schedule/tree.ts';

export const TREE_MODES = ['IS', 'IX', 'S', 'SIX', 'X'] as const;
export type TreeMode = (typeof TREE_MODES)[number];

/** One transaction's locks, by node. */
export type LockSet = ReadonlyMap<string, TreeMode>;

/** The nodes that a transaction reads whole, and those that it writes whole. */
export interface Task {
  read: readonly string[];
  write: readonly string[];
}

/**
 * S on what is read, X on what is written, SIX on what is read whole and written in part, the weakest intention
 * mode on each ancestor, and nothing that is already covered. At nodes where `finer` holds, the children are locked instead.
 */
export function requiredLocks(tree: Tree, task: Task, finer: (node: string) => boolean = () => false): LockSet {
  const locks = new Map<string, TreeMode>();

  function visit(node: string, readCovered: boolean): void {
    const whole = (nodes: readonly string[]): boolean => nodes.some((target) => tree.contains(target, node));
    const inPart = (nodes: readonly string[]): boolean => nodes.some((target) => tree.contains(node, target));
    const lockHere = tree.isLeaf(node) || !finer(node);
    const writes = whole(task.write) || inPart(task.write);
    if (whole(task.write) && lockHere) {
      locks.set(node, 'X');
    } else if (whole(task.read) && !readCovered && lockHere) {
      locks.set(node, writes ? 'SIX' : 'S');
      if (writes) for (const child of tree.childrenOf(node)) visit(child, true);
    } else if (writes || (!readCovered && (whole(task.read) || inPart(task.read)))) {
      locks.set(node, writes ? 'IX' : 'IS');
      for (const child of tree.childrenOf(node)) visit(child, readCovered);
    }
  }

  visit(tree.root, false);
  return locks;
}

/** Why a required lock set has this mode, or none, on a node. */
export function whyRequired(tree: Tree, locks: LockSet, node: string): string {
  switch (locks.get(node)) {
    case 'S':
      return `${node} is read${tree.isLeaf(node) ? '' : ' whole'} and not written`;
    case 'X':
      return `${node} is written${tree.isLeaf(node) ? '' : ' whole'}`;
    case 'SIX':
      return `${node} is read whole and written in part`;
    case 'IX':
      return `something below ${node} is written`;
    case 'IS':
      return `something below ${node} is read, and nothing there is written`;
    case undefined: {
      const covering = tree.ancestorsOf(node).findLast((above) => !['IS', 'IX', undefined].includes(locks.get(above)));
      return covering === undefined
        ? `the task does not touch ${node}`
        : `${locks.get(covering) ?? ''} on ${covering} already covers all that the task does with ${node}`;
    }
  }
}
