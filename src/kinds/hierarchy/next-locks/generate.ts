import { z } from 'zod';
import type { Lock, Transaction } from '../../../schedule/operation.ts';
import type { Tree } from '../../../schedule/tree.ts';
import { frontier, nextModes, unlockedNodes, type LockedTree } from '../../../solver/hierarchy/next-locks.ts';
import { coveringLock } from '../../../solver/hierarchy/protocol.ts';
import type { TreeMode } from '../../../solver/hierarchy/required-locks.ts';
import type { Rules } from '../../../solver/rules.ts';
import { range, sameMembers, sure, unique } from '../../../text/lists.ts';
import type { Dealing } from '../../kind.ts';
import { transactionNames } from '../../names.ts';
import type { Random } from '../../random.ts';
import { amount } from '../../schemas.ts';
import type { Modes } from '../mode-rows.ts';
import { depthOption, randomHierarchy } from '../trees.ts';
import { MAIN_MISTAKES } from './misconceptions.ts';
import { modesBy, type Problem, type Spot } from './problem.ts';

export const options = z.strictObject({
  transactions: amount(2, 3, 'How many transactions hold locks.'),
  questions: amount(3, 10, 'How many pairs of a transaction and a node are asked about.'),
  six: z.boolean().optional().describe('Whether someone holds SIX. By default never at easy, and always at hard.'),
  depth: depthOption,
});

const SIZES = {
  easy: { transactions: 2, locksEach: 2, questions: 4 },
  medium: { transactions: 2, locksEach: 4, questions: 6 },
  hard: { transactions: 3, locksEach: 3, questions: 9 },
};

/** Intention locks come up most, since they leave something to ask about. */
const WEIGHTED_MODES: readonly TreeMode[] = ['IS', 'IS', 'IX', 'IX', 'IX', 'S', 'SIX', 'SIX', 'X'];

/** Lets each of `turns` take one more legal lock that it does not have covered. */
function lockUp(random: Random, tree: Tree, turns: readonly Transaction[], six: boolean, rules: Rules): LockedTree {
  const holdings = new Map(turns.toSorted().map((transaction) => [transaction, new Map<string, TreeMode>()]));
  const locked = { tree, holdings, rules };
  for (const transaction of turns) {
    const locks = sure(holdings.get(transaction));
    for (const node of random.shuffle(frontier(locked, transaction))) {
      const usual = (mode: TreeMode): boolean =>
        (node !== tree.root || mode === 'IS' || mode === 'IX') &&
        (six || mode !== 'SIX') &&
        !coveringLock(tree, locks, { node, mode });
      const modes = nextModes(locked, transaction, node).filter(usual);
      const mode = random.pickIfAny(WEIGHTED_MODES.filter((weighted) => modes.includes(weighted)));
      if (mode === undefined) continue;
      locks.set(node, mode);
      break;
    }
  }
  return locked;
}

/** First a question that each main mistake gets wrong, then those whose answers have come up least. None if a mistake cannot show. */
function choose(random: Random, locked: LockedTree, total: number, mistakes: typeof MAIN_MISTAKES): Spot[] {
  const candidates = random
    .shuffle(
      [...locked.holdings.keys()].flatMap((transaction) =>
        unique([...frontier(locked, transaction), ...random.sample(unlockedNodes(locked, transaction), 2)]).map(
          (node) => ({ transaction, node }),
        ),
      ),
    )
    .map((spot) => ({ spot, key: modesBy(locked, spot) }));
  const chosen: typeof candidates = [];
  const repeats = (key: Modes): number => chosen.filter((other) => sameMembers(other.key, key)).length;
  const freshest = (): typeof candidates =>
    candidates
      .filter((candidate) => !chosen.includes(candidate))
      .sort((a, b) => repeats(a.key) - repeats(b.key) || Number(a.key.length === 0) - Number(b.key.length === 0));
  for (const mistake of mistakes) {
    const exposes = ({ spot, key }: (typeof candidates)[number]): boolean =>
      !sameMembers(key, modesBy(locked, spot, mistake));
    if (chosen.length === total || chosen.some(exposes)) continue;
    const found = freshest().find(exposes);
    if (!found) return [];
    chosen.push(found);
  }
  while (chosen.length < Math.min(total, candidates.length)) chosen.push(sure(freshest()[0]));
  return chosen.map(({ spot }) => spot);
}

export function generator({
  random,
  difficulty,
  options: asked,
  rules,
}: Dealing<z.infer<typeof options>>): () => Problem | undefined {
  const size = SIZES[difficulty];
  const transactions = transactionNames(asked.transactions ?? size.transactions);
  const total = asked.questions ?? size.questions;
  const six = asked.six ?? (difficulty === 'hard' || (difficulty === 'medium' && random.chance(0.5)));
  const turns = [...range(size.locksEach).flatMap(() => transactions), random.pick(transactions)];

  return () => {
    const hierarchy = randomHierarchy(random, difficulty, asked.depth);
    const { tree } = hierarchy;
    const locked = lockUp(random, tree, random.shuffle(turns), six, rules);
    const held = [...locked.holdings].flatMap(([transaction, locks]) =>
      tree.nodes
        .filter((node) => locks.has(node))
        .map((item): Lock => ({ type: 'lock', transaction, item, mode: sure(locks.get(item)) })),
    );
    if (held.length < turns.length || held.some(({ mode }) => mode === 'SIX') !== six) return undefined;
    const spots = choose(random, locked, total, difficulty === 'easy' ? [] : MAIN_MISTAKES);
    const inOrder = transactions.map((transaction) =>
      tree.nodes.flatMap((node) => spots.filter((spot) => spot.transaction === transaction && spot.node === node)),
    );
    const nones = spots.filter((spot) => modesBy(locked, spot).length === 0).length;
    const fair = spots.length === total && inOrder.every((own) => own.length > 0) && nones <= Math.ceil(total / 6);
    return fair ? { ...hierarchy, held, asked: inOrder.flat(), rules } : undefined;
  };
}
