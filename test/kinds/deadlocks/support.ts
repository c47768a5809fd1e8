import { kindNamed } from '../../../src/kinds/index.ts';
import { DEFAULT_RULES } from '../../../src/solver/rules.ts';
import { range } from '../../../src/text/lists.ts';

export function dealerOf(id) {
  const deal = (options, rules, seed = 0) => kindNamed(id).deal(String(seed), options, { ...DEFAULT_RULES, ...rules });
  return { deal, dealMany: (options, rules, amount = 12) => range(amount).map((seed) => deal(options, rules, seed)) };
}

/** Grades the key with some of its fields changed. */
export function gradeWith(variant, changes) {
  const { answer, faults } = variant.readJson({ ...variant.key(), ...changes });
  expect(faults).toEqual(new Map());
  const { score, parts, diagnoses, hint } = variant.grade(answer);
  return {
    score: String(score),
    earned: parts.map(({ earned }) => String(earned)),
    reasons: parts.flatMap(({ reasons }) => reasons),
    ids: diagnoses.map(({ id }) => id),
    explanations: diagnoses.map(({ explanation }) => explanation),
    hint,
  };
}
