import { RULE_VALUES, withRule } from '../solver/rules.ts';
import { InputError } from '../text/input-error.ts';
import { readJson, sameValue } from './fields/answer.ts';
import type { Answer, Fields } from './fields/field.ts';
import type { KindDefinition, Ruled } from './kind.ts';
import { scoreOf } from './marks.ts';
import { ruleSentence } from './rule-sentences.ts';

export interface Diagnosis {
  id: string;
  title: string;
  hint: string;
  explanation: string;
}

export const OTHER_RULE = { id: 'other-rule', title: "Follows another course's rule" };

type Definition<Problem extends Ruled, Given> = KindDefinition<Problem, Given, unknown, unknown>;

function named<Problem extends Ruled, Given>(
  kind: Definition<Problem, Given>,
  problem: Problem,
  answer: Answer,
): Diagnosis[] {
  const fields = kind.ask(problem).fields as Fields;
  const given = answer as Partial<Given>;
  const key = readJson(fields, kind.solve(problem)).answer;
  const { telling } = kind;
  return kind.misconceptions
    .filter((misconception) => {
      if (misconception.matches) return misconception.matches(problem, given);
      const solved = misconception.solve(problem);
      if (solved === undefined) return false;
      const theirs = readJson(fields, solved).answer;
      if (sameValue(theirs, answer)) return true;
      return (
        telling !== undefined &&
        sameValue(theirs[telling], answer[telling]) &&
        !sameValue(theirs[telling], key[telling])
      );
    })
    .map((misconception) => {
      const { id, title, hint } = misconception;
      return { id, title, hint, explanation: misconception.explain(problem, given) };
    });
}

function isRight<Problem extends Ruled, Given>(
  kind: Definition<Problem, Given>,
  problem: Problem,
  answer: Answer,
): boolean {
  try {
    kind.check?.(problem);
    const reading = readJson(kind.ask(problem).fields as Fields, answer);
    const given = reading.answer as Partial<Given>;
    return reading.faults.size === 0 && !kind.refuse?.(problem, given) && scoreOf(kind.mark(problem, given)).equals(1);
  } catch (error) {
    // Under another rule the problem itself may make no sense.
    if (error instanceof InputError) return false;
    throw error;
  }
}

function otherRule<Problem extends Ruled, Given>(
  kind: Definition<Problem, Given>,
  problem: Problem,
  answer: Answer,
): Diagnosis[] {
  for (const name of kind.ask(problem).rules) {
    for (const value of RULE_VALUES[name]) {
      const rules = withRule(problem.rules, name, value);
      if (value === problem.rules[name] || !isRight(kind, { ...problem, rules }, answer)) continue;
      const ours = ruleSentence(name, problem.rules);
      return [
        {
          ...OTHER_RULE,
          hint: `Your answer would be right under another course's conventions. Read this one again: ${ours}`,
          explanation: `Your answer would be right in a course with this rule: "${ruleSentence(name, rules)}" The rule here is: "${ours}"`,
        },
      ];
    }
  }
  return [];
}

/** The misconceptions that would lead to this answer, which has lost marks. */
export function diagnose<Problem extends Ruled, Given>(
  kind: Definition<Problem, Given>,
  problem: Problem,
  answer: Answer,
): Diagnosis[] {
  return [...named(kind, problem, answer), ...otherRule(kind, problem, answer)];
}
