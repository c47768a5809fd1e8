import type { Tree } from '../../schedule/tree.ts';
import { list, agree } from '../../text/words.ts';

export const TREE_MODES = ['IS', 'IX', 'S', 'SIX', 'X'] as const;
export type TreeMode = (typeof TREE_MODES)[number];

/** One transaction's locks, by node. */
export type LockSet = ReadonlyMap<string, TreeMode>;

/** The nodes that a transaction reads whole, and those that it writes whole. */
export interface Task {
  read: readonly string[];
  write: readonly string[];
}

export interface TreeAccess {
  action: 'read' | 'write';
  node: string;
}

export function accessesOf(task: Task): TreeAccess[] {
  return (['read', 'write'] as const).flatMap((action) => task[action].map((node) => ({ action, node })));
}

export function isIntention(mode: TreeMode | undefined): boolean {
  return mode === 'IS' || mode === 'IX';
}

/**
 * S on what is read, X on what is written, SIX on what is read whole and written in part, the weakest intention
 * mode on each ancestor, and nothing that is already covered. Each parent comes before its children.
 */
export function requiredLocks(tree: Tree, task: Task): LockSet {
  const locks = new Map<string, TreeMode>();

  function modeFor(node: string, readCovered: boolean): TreeMode | undefined {
    const below = (targets: readonly string[]): boolean => targets.some((target) => tree.contains(node, target));
    if (task.write.includes(node)) return 'X';
    if (!readCovered && task.read.includes(node)) return below(task.write) ? 'SIX' : 'S';
    if (below(task.write)) return 'IX';
    return !readCovered && below(task.read) ? 'IS' : undefined;
  }

  function visit(node: string, readCovered: boolean): void {
    const mode = modeFor(node, readCovered);
    if (mode === undefined) return;
    locks.set(node, mode);
    if (mode === 'S' || mode === 'X') return;
    for (const child of tree.childrenOf(node)) visit(child, readCovered || mode === 'SIX');
  }

  visit(tree.root, false);
  return locks;
}

/** Why the required locks have this mode, or none, on a node. A clause that can follow "because". */
export function whyRequired(tree: Tree, task: Task, locks: LockSet, node: string): string {
  const below = (action: keyof Task): string => {
    const targets = task[action].filter((target) => target !== node && tree.contains(node, target));
    return `${list(targets)} below it ${agree(targets, 'is', 'are')} ${action === 'read' ? 'read' : 'written'}`;
  };
  const subject = tree.isLeaf(node) ? 'it' : 'all of it';
  switch (locks.get(node)) {
    case 'S':
      return `${subject} is read and not written`;
    case 'X':
      return `${subject} is written`;
    case 'SIX':
      return `all of it is read, and ${below('write')}`;
    case 'IX':
      return below('write');
    case 'IS':
      return `${below('read')}, and nothing there is written`;
    case undefined: {
      const covering = [...locks].findLast(([above, mode]) => !isIntention(mode) && tree.contains(above, node));
      return covering ? `${covering[1]} on ${covering[0]} already covers it` : 'the task does not touch it';
    }
  }
}
