import { kindNamed } from '../../../src/kinds/index.ts';
import { DEFAULT_RULES } from '../../../src/solver/rules.ts';
import { range } from '../../../src/text/lists.ts';

export const TREE = 'db(t1(p1(r1 r2) p2(r3 r4)) t2(p3(r5 r6)))';

export const dealer =
  (kind) =>
  (options, rules = {}, seed = 1) =>
    kindNamed(kind).deal(String(seed), options, { ...DEFAULT_RULES, ...rules });

export const dealMany = (deal, options, rules) => range(15).map((seed) => deal(options, rules, seed));

export function graded(variant, json) {
  const { answer, faults } = variant.readJson(json);
  expect(faults).toEqual(new Map());
  const { score, parts, diagnoses } = variant.grade(answer);
  return {
    score: score.toString(),
    reasons: parts.flatMap(({ reasons }) => reasons).join(' '),
    ids: diagnoses.map(({ id }) => id),
    solution: variant
      .replay(answer)
      .map(({ sentence }) => sentence)
      .join(' '),
  };
}
