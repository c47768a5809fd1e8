/** Far above anything done by hand. Input past a limit is refused before the rest is read. */
export const LIMITS = {
  characters: 100_000,
  operations: 2_000,
  transactions: 100,
  nameLength: 64,
  expressionLength: 200,
  treeNodes: 1_000,
  treeDepth: 20,
} as const;
