import type { Tree } from '../../schedule/tree.ts';
import { compatible, covers } from '../modes.ts';
import type { Rules } from '../rules.ts';
import { breachOfProtocol, coveringAncestor, type Breach } from './protocol.ts';
import { requiredLocks, type LockSet, type Task, type TreeMode } from './required-locks.ts';

export interface TreeAccess {
  action: 'read' | 'write';
  node: string;
}

/** What a lock set does, whatever it looks like. It is right if all four lists are empty. */
export interface Judgement {
  breaches: (Breach & { node: string; mode: TreeMode })[];
  /** The parts of the task that the locks do not permit. */
  uncovered: TreeAccess[];
  /** Locks that give nothing: covered by an ancestor, or an intention with nothing below it. */
  redundant: { node: string; mode: TreeMode; coveredBy: string | undefined }[];
  /** What others could do beside the required locks, but not beside these. `at` is the lock in the way. */
  needlesslyBlocked: (TreeAccess & { at: string })[];
}

/** The locks for a single access: S or X on the node, and the intention above it. */
export function locksForAccess(tree: Tree, { action, node }: TreeAccess): LockSet {
  const [intention, mode] = action === 'read' ? (['IS', 'S'] as const) : (['IX', 'X'] as const);
  return new Map<string, TreeMode>([
    ...tree.ancestorsOf(node).map((above) => [above, intention] as const),
    [node, mode],
  ]);
}

/** The highest node at which `locks` stop another transaction's access. */
export function blockedAt(tree: Tree, locks: LockSet, access: TreeAccess, rules: Rules): string | undefined {
  for (const [node, requested] of locksForAccess(tree, access)) {
    const held = locks.get(node);
    if (held !== undefined && !compatible(held, requested, rules)) return node;
  }
  return undefined;
}

/** A node is covered by a lock on it or above it, or by covering each of its children. */
export function permits(tree: Tree, locks: LockSet, { action, node }: TreeAccess): boolean {
  const needed = action === 'read' ? 'S' : 'X';
  if ([...tree.ancestorsOf(node), node].some((above) => covers(locks.get(above), needed))) return true;
  return !tree.isLeaf(node) && tree.childrenOf(node).every((child) => permits(tree, locks, { action, node: child }));
}

export function accessesOf(task: Task): TreeAccess[] {
  return (['read', 'write'] as const).flatMap((action) => task[action].map((node) => ({ action, node })));
}

export function judgeLocks(tree: Tree, task: Task, locks: LockSet, rules: Rules): Judgement {
  const required = requiredLocks(tree, task);
  const judgement: Judgement = {
    breaches: [],
    uncovered: accessesOf(task).filter((access) => !permits(tree, locks, access)),
    redundant: [],
    needlesslyBlocked: [],
  };
  for (const node of tree.nodes) {
    for (const action of ['read', 'write'] as const) {
      const at = blockedAt(tree, locks, { action, node }, rules);
      if (at !== undefined && blockedAt(tree, required, { action, node }, rules) === undefined) {
        judgement.needlesslyBlocked.push({ action, node, at });
      }
    }
    const mode = locks.get(node);
    if (mode === undefined) continue;
    const breach = breachOfProtocol(tree, locks, node, mode, rules);
    const coveredBy = coveringAncestor(tree, locks, node, mode);
    const emptyIntention =
      (mode === 'IS' || mode === 'IX') && !tree.descendantsOf(node).some((below) => locks.has(below));
    if (breach) judgement.breaches.push({ ...breach, node, mode });
    else if (coveredBy !== undefined || emptyIntention) judgement.redundant.push({ node, mode, coveredBy });
  }
  return judgement;
}
