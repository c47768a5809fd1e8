import { kindNamed } from '../../../src/kinds/index.ts';
import { gradeEntry } from '../../../src/kinds/report.ts';
import { range } from '../../../src/text/lists.ts';

const written = (right, texts = ['north', 'east', 'south', 'west', 'up']) => ({
  question: 'Which way?',
  options: texts.map((text) => ({ text, right: right.includes(text), explanation: `Because of ${text}.` })),
});
const single = (right, seed = '1') => kindNamed('single-choice').deal(seed, written([right]));
const multiple = (right, seed = '1') => kindNamed('multiple-choice').deal(seed, written(right));
const optionsOf = (variant) => variant.question.fields.choice.options;

function answer(variant, ...texts) {
  const values = optionsOf(variant).filter(({ label }) => texts.includes(label));
  return variant.readForm({ choice: values.map(({ value }) => value) }).answer;
}

test('a single choice is all or nothing, and a wrong one is explained', () => {
  const variant = single('east');
  expect(variant.score(answer(variant, 'east')).toString()).toBe('1');
  const { score, parts, hint } = variant.grade(answer(variant, 'west'));
  expect(score.toString()).toBe('0');
  expect(parts[0].reasons).toEqual([
    '“west” is wrong. Because of west.',
    '“east” is right, and you did not choose it. Because of east.',
  ]);
  expect(hint).not.toMatch(/east|west/);
});

test.each([
  [['north', 'east'], '1'],
  [['north'], '1/2'],
  [['north', 'east', 'up'], '2/3'],
  [['north', 'up'], '1/6'],
  [['up'], '0'],
  [[], '0'],
  [['north', 'east', 'south', 'west', 'up'], '0'],
])('with north and east right, ticking %j earns %s', (ticked, score) => {
  const variant = multiple(['north', 'east']);
  expect(variant.score(answer(variant, ...ticked)).toString()).toBe(score);
});

test("what a student is shown depends on neither the key nor the author's order", () => {
  const reordered = written(['up'], ['up', 'west', 'south', 'east', 'north']);
  expect(kindNamed('single-choice').deal('1', reordered).question).toEqual(single('north').question);
  expect(JSON.stringify(single('north').question)).not.toMatch(/Because/);
});

test('the right option is in each place about equally often', () => {
  const places = range(500).map((seed) => optionsOf(single('north', `${seed}`)).findIndex((o) => o.label === 'north'));
  for (const place of range(5)) expect(places.filter((each) => each === place).length).toBeGreaterThan(70);
});

test('a stored answer means the same option after the key is corrected, under any seed', () => {
  const stored = answer(single('north'), 'south');
  const corrected = single('south', 'another seed');
  expect(corrected.readJson(stored).faults.size).toBe(0);
  expect(corrected.score(stored).toString()).toBe('1');
});

test('a stored problem keeps its order, and is all that grading needs', () => {
  const variant = multiple(['south', 'up']);
  const problem = JSON.parse(JSON.stringify(variant.toJson()));
  expect(kindNamed('multiple-choice').open(problem).question).toEqual(variant.question);
  expect(gradeEntry({ kind: 'multiple-choice', problem, answer: variant.key() }).score).toBe(1);
  expect(gradeEntry({ kind: 'multiple-choice', problem, answer: { choice: ['up'] } }).invalid).toMatch(/not one of/);
});

test.each([
  ['single-choice', written([]), /No option is right/],
  ['single-choice', written(['north', 'up']), /use the kind multiple-choice/],
  ['multiple-choice', written(['a', 'b'], ['a', 'b']), /Add a wrong one/],
  ['multiple-choice', written(['a'], ['a', 'b  c', 'b c']), /options.2.text: An earlier option says the same/],
  ['single-choice', written(['a'], ['a']), /two options or more/],
])('a %s that cannot be graded fairly is refused (%#)', (kind, options, message) => {
  expect(() => kindNamed(kind).deal('1', options)).toThrow(message);
});
