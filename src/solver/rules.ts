import { InputError } from '../text/input-error.ts';
import { quote, suggest } from '../text/words.ts';

/** The points on which courses disagree. The first value of each is the default. */
export const RULE_VALUES = {
  strict: ['all-locks', 'write-locks'],
  earlyLocking: ['allowed', 'forbidden'],
  missingCommits: ['still-running', 'after-last-op'],
  viewReads: ['write', 'transaction'],
  queue: ['fifo', 'compatible', 'skipping'],
  blocked: ['defer', 'continue'],
  waitsFor: ['holders', 'holders-and-queue'],
  updateLock: ['asymmetric', 'symmetric'],
  belowSix: ['x-ix', 'x-ix-six', 'any'],
  redundantLocks: ['needless', 'illegal'],
} as const;

export type RuleName = keyof typeof RULE_VALUES;
export type Rules = { readonly [Name in RuleName]: (typeof RULE_VALUES)[Name][number] };

export const RULE_NAMES = Object.keys(RULE_VALUES) as RuleName[];
export const DEFAULT_RULES = Object.fromEntries(RULE_NAMES.map((name) => [name, RULE_VALUES[name][0]])) as Rules;

/** `rules` with one rule set from a person's text. */
export function withRule<Some extends Partial<Rules>>(rules: Some, name: string, value: string): Some {
  const rule = RULE_NAMES.find((known) => known === name);
  if (!rule) throw new InputError(`There is no rule ${quote(name)}. ${suggest(name, RULE_NAMES)}`);
  const values: readonly string[] = RULE_VALUES[rule];
  if (!values.includes(value))
    throw new InputError(`The rule ${rule} cannot be ${quote(value)}. ${suggest(value, values)}`);
  return { ...rules, [rule]: value };
}
