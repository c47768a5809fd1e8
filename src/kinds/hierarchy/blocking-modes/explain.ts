import { locksForAccess } from '../../../solver/hierarchy/blocking.ts';
import type { TreeMode } from '../../../solver/hierarchy/required-locks.ts';
import { groupBy } from '../../../text/lists.ts';
import { list } from '../../../text/words.ts';
import type { Modes } from '../mode-rows.ts';
import { clashIn, type Case, type Problem } from './problem.ts';

export function describeNeeds({ tree }: Problem, asked: Case): string {
  const needed = list([...locksForAccess(tree, asked)].map(([node, mode]) => `${mode} on ${node}`));
  return `To ${asked.action} ${asked.node}, T1 needs ${needed}.`;
}

/** A sentence for each way in which these modes prevent the access, or fail to. */
export function describeEffects({ tree }: Problem, asked: Case, modes: Modes): string[] {
  const { heldOn } = asked;
  const requested = locksForAccess(tree, asked).get(heldOn);
  const effect = (mode: TreeMode): string => {
    const clash = clashIn(tree, asked, mode);
    if (!clash) {
      return requested
        ? `would let it through, being compatible with T1's ${requested} there`
        : `would let it through: T1 asks for nothing on ${heldOn}, and the intention locks that T2 needs higher up admit T1's locks`;
    }
    return clash.node === heldOn
      ? `would prevent it, by conflicting with T1's ${clash.requested} there`
      : `would prevent it: T2 then holds ${clash.held} on ${clash.node}, which conflicts with T1's ${clash.requested}`;
  };
  return [...groupBy(modes, effect)].map(([what, these]) => `${list(these, 'or')} on ${heldOn} ${what}.`);
}
