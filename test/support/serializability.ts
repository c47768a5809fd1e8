import { kindNamed } from '../../src/kinds/index.ts';
import { DEFAULT_RULES } from '../../src/solver/rules.ts';
import { range } from '../../src/text/lists.ts';

/** Deals and grades one kind, in the terms that its tests speak of. */
export function examinerOf(id) {
  const deal = (options, rules = {}, seed = '1') => kindNamed(id).deal(seed, options, { ...DEFAULT_RULES, ...rules });
  return {
    deal,
    dealMany: (options, rules, amount = 15) => range(amount).map((seed) => deal(options, rules, String(seed))),
    grade(variant, json) {
      const { answer, faults } = variant.readJson(json);
      expect(faults).toEqual(new Map());
      const { score, parts, diagnoses, hint } = variant.grade(answer);
      return {
        score: score.toString(),
        reasons: parts.flatMap(({ reasons }) => reasons).join(' '),
        ids: diagnoses.map((diagnosis) => diagnosis.id),
        explained: diagnoses.map(({ explanation }) => explanation).join(' '),
        hint,
      };
    },
  };
}

/** On an author's odd schedule too, the key earns full marks, and every mistake is marked, named and replayed. */
export function expectSound(variant) {
  expect(variant.score(variant.key()).toString()).toBe('1');
  expect(variant.score(variant.readForm({}).answer).toString()).toBe('0');
  for (const id of [undefined, ...kindNamed(variant.kind).misconceptions.map((one) => one.id)]) {
    const answer = id ? variant.answerOf(id) : {};
    if (!answer) continue;
    const { score, diagnoses, parts } = variant.grade(answer);
    if (id && !score.equals(1)) expect(diagnoses.map((diagnosis) => diagnosis.id)).toContain(id);
    const said = [
      ...variant.replay(answer).map(({ sentence }) => sentence),
      ...parts.flatMap(({ reasons }) => reasons),
    ];
    expect(said.join(' ')).not.toMatch(/undefined|NaN|Infinity/);
  }
}
