import { suggestPractice } from '../../src/course/suggest-practice.ts';
import { Fraction } from '../../src/text/fraction.ts';

const history = (kind, ...scores) =>
  scores.map((score, day) => ({
    kind,
    at: new Date(2026, 0, day + 1),
    score: Fraction.of(score),
    misconceptions: score < 1 ? [`slip-${day}`] : [],
  }));

test('the worst kind comes first, with its latest misconception', () => {
  expect(suggestPractice([...history('a', 0.5, 1), ...history('b', 0, 0.25)])).toEqual([
    { kind: 'b', missed: 2, of: 2, misconception: 'slip-1' },
    { kind: 'a', missed: 1, of: 2, misconception: 'slip-0' },
  ]);
});

test('two right answers in a row take a kind off the list', () => {
  expect(suggestPractice(history('a', 0, 0, 1, 1))).toEqual([]);
});
