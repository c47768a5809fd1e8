import fc from 'fast-check';
import { exposureOf } from '../../../src/kinds/fairness.ts';
import { compatibilityMatrix as kind } from '../../../src/kinds/lock-modes/compatibility-matrix/kind.ts';
import { DIFFICULTIES } from '../../../src/kinds/schemas.ts';
import { ACTIONS, firstClash } from '../../../src/solver/commutativity.ts';
import { DEFAULT_RULES } from '../../../src/solver/rules.ts';
import { range } from '../../../src/text/lists.ts';

const FAMILIES = ['invented', 'copy', 'intention', 'update', 'increment'];
const SYMMETRIC = { ...DEFAULT_RULES, updateLock: 'symmetric' };

const fixed = (options, rules) => kind.deal('1', options, rules);
const drawn = (variant) =>
  Object.values(variant.key().matrix).map((row) =>
    Object.values(row)
      .map((cell) => ({ yes: 'y', no: '-' })[cell] ?? `${cell} `)
      .join(''),
  );

function keyWith(variant, ...changes) {
  const { matrix } = JSON.parse(JSON.stringify(variant.key()));
  for (const [row, column, value] of changes) matrix[row][column] = value;
  return variant.readJson({ matrix }).answer;
}

describe('known matrices', () => {
  test('intention modes', () => {
    expect(drawn(fixed({ modes: 'IS, IX, S, SIX, X' }))).toEqual(['yyyy-', 'yy---', 'y-y--', 'y----', '-----']);
  });

  test('update locks follow the rule, and the question states it', () => {
    expect(drawn(fixed({ modes: ['S', 'upd', 'X'] }))).toEqual(['yy-', '---', '---']);
    expect(drawn(fixed({ modes: 'S UPD X' }, SYMMETRIC))).toEqual(['yy-', 'y--', '---']);
    expect(fixed({ modes: 'S UPD X' }).question.rules).toEqual(['updateLock']);
  });

  test('increments', () => {
    expect(drawn(fixed({ modes: 'S I X' }))).toEqual(['y--', '-y-', '---']);
  });

  test('a copy reads its first item and writes its second', () => {
    const variant = fixed({ accesses: 'copy(x,y), R(X), r(y), w(x), copy(x,z)' });
    expect(drawn(variant)).toEqual(['-y--y', 'yyy-y', '-yyyy', '--y--', 'yyy--']);
  });

  test("an author's operations, one pair of them declared to commute", () => {
    const operations = [
      { name: 'deposit', increments: 'balance' },
      { name: 'interest', reads: ['rate'], multiplies: ['balance'] },
      { name: 'show', reads: 'balance, rate' },
      { name: 'flag', writes: 'flags', commutesWith: 'flag' },
    ];
    expect(drawn(fixed({ record: 'account', operations }))).toEqual(['y--y', '-y-y', '--yy', 'yyyy']);
  });

  test('described transactions need the mode first', () => {
    const task = (mode) => ({ does: 'works', mode });
    const problem = { form: 'tasks', family: 'intention', held: [task('SIX')], requested: [task('IS'), task('S')] };
    const variant = kind.open({ ...problem, rules: {} });
    expect(drawn(variant)).toEqual(['SIX y-']);
    expect(variant.score(keyWith(variant, ['T1', 'mode', 'IX'])).toString()).toBe('0');
  });
});

test('two operations clash exactly if running them in the two orders can differ', () => {
  const run = (calls) => {
    const record = { a: 2, b: 3, c: 5 };
    const seen = {};
    for (const { name, effects, amount } of calls) {
      for (const { action, item } of effects) {
        if (action === 'read') seen[name + item] = record[item];
        else
          record[item] = { write: amount, increment: record[item] + amount, multiply: record[item] * amount }[action];
      }
    }
    return JSON.stringify([record, Object.entries(seen).sort()]);
  };
  const effect = fc.record({ action: fc.constantFrom(...ACTIONS), item: fc.constantFrom('a', 'b', 'c') });
  const operation = fc.uniqueArray(effect, { selector: ({ item }) => item });
  fc.assert(
    fc.property(operation, operation, (first, second) => {
      const calls = [
        { name: 'p', effects: first, amount: 101 },
        { name: 'q', effects: second, amount: 1009 },
      ];
      expect(firstClash(first, second) === undefined).toBe(run(calls) === run(calls.toReversed()));
    }),
  );
});

describe('marking', () => {
  const variant = fixed({ modes: 'IS IX S SIX X' });

  test('a wrong cell loses its row, with the reason', () => {
    const { score, parts, diagnoses } = variant.grade(keyWith(variant, ['IX', 'IX', 'no']));
    expect(score.toString()).toBe('4/5');
    expect(parts.flatMap(({ reasons }) => reasons)).toEqual([
      'IX admits another IX: both only announce locks further down, where any real conflict will show.',
    ]);
    expect(diagnoses.map(({ id }) => id)).toEqual(['ix-conflicts-with-ix']);
  });

  test('a blank is not taken for a no', () => {
    expect(variant.score(keyWith(variant, ['X', 'S', undefined])).toString()).toBe('4/5');
  });

  test("the other course's update locks are named as that", () => {
    const answer = fixed({ modes: 'S UPD X' }, SYMMETRIC).key();
    expect(fixed({ modes: 'S UPD X' }).grade(answer).diagnoses).toMatchObject([{ id: 'other-rule' }]);
  });

  test("the replay lays the student's cells over the right ones", () => {
    const frames = variant.replay(keyWith(variant, ['S', 'IX', 'yes']));
    expect(frames[0].figures[0].rows[2]).toEqual(['S', '', '', '', '', '']);
    expect(frames.at(-1).figures[0].rows[2]).toEqual(['S', 'Yes', 'No (yours: yes)', 'Yes', 'No', 'No']);
  });
});

describe.each(FAMILIES)('the family %s', (family) => {
  test.each(DIFFICULTIES)('deals every size at %s', (difficulty) => {
    const choices = ['invented', 'copy'].includes(family) ? [true, false] : [undefined];
    for (const size of [4, 5, 6]) {
      for (const increments of choices) {
        const variant = kind.deal('1', { family, difficulty, size, increments });
        expect(kind.open(JSON.parse(JSON.stringify(variant.toJson()))).key()).toEqual(variant.key());
        expect(variant.work().cells).toBe(size * size);
      }
    }
  });

  test('exposes and names its main misconceptions', () => {
    const variants = range(20).map((seed) => kind.deal(String(seed), { family }));
    const shown = exposureOf(kind, variants).filter((entry) => entry.main && entry.variants > 0);
    expect(shown.length).toBeGreaterThan(1);
    for (const { id, share } of shown) {
      expect([id, share]).toEqual([id, 1]);
      const { diagnoses } = variants[0].grade(variants[0].answerOf(id));
      expect(diagnoses.find((diagnosis) => diagnosis.id === id).explanation).toMatch(/^You .* admits? /);
    }
  });
});

test.each([
  [{ modes: 'IX UPD' }, 'mixes intention and update locks'],
  [{ modes: 'S S' }, 'S is listed twice'],
  [{ modes: 'S' }, 'from 2 to 8 rows'],
  [{ modes: 'S SXI' }, 'There is no mode "SXI"'],
  [{ modes: 'S X', accesses: 'r(x) w(x)' }, 'only one of modes and accesses'],
  [{ modes: 'S X', record: 'account' }, 'only with operations'],
  [{ accesses: 'r(x) commit' }, 'commit is not an access'],
  [{ operations: [{ name: 'p' }, { name: 'q', reads: 'a' }] }, 'p does nothing'],
  [{ operations: ['a', 'A'].map((reads, index) => ({ name: `p${index}`, reads })) }, 'a is also spelt A'],
  [{ operations: ['p', 'q'].map((name) => ({ name, reads: 'a', commutesWith: 'z' })) }, 'no operation "z"'],
  [{ family: 'update', increments: true }, 'increments is for the families invented and copy'],
])('%j is refused', (options, message) => {
  expect(() => kind.deal('1', options)).toThrow(message);
});
