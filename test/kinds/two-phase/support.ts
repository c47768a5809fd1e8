import { DEFAULT_RULES } from '../../../src/solver/rules.ts';

export const rulesWith = (changes = {}) => ({ ...DEFAULT_RULES, ...changes });

/** What a student would learn from sending this answer: why it is turned away, or its grade. */
export function submit(variant, json) {
  const { answer, faults } = variant.readJson(json);
  if (faults.size > 0) return { refused: [...faults.values()].join(' ') };
  const { score, parts, diagnoses, hint } = variant.grade(answer);
  return {
    score: score.toString(),
    reasons: parts.flatMap(({ reasons }) => reasons),
    ids: diagnoses.map(({ id }) => id),
    explanation: diagnoses[0]?.explanation,
    hint,
  };
}
