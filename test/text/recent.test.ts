import { forLatest, Recent } from '../../src/text/recent.ts';

test('the oldest entry makes room, and the others are not worked out again', () => {
  const recent = new Recent(2);
  let made = 0;
  const seen = ['a', 'b', 'a', 'c', 'b', 'a'].map((key) => recent.get(key, () => `${key}${++made}`));
  expect(seen).toEqual(['a1', 'b2', 'a1', 'c3', 'b2', 'a4']);
});

test('only the very object that came last gets a remembered result', () => {
  let runs = 0;
  const numbered = forLatest(() => ++runs);
  const [problem, equal] = [{ rule: 1 }, { rule: 1 }];
  expect([problem, problem, equal, problem].map((given) => numbered(given))).toEqual([1, 1, 2, 3]);
});

test("work that fails does not leave another object's result in its place", () => {
  const half = forLatest(({ number }) => number / 2n);
  const broken = { number: 1 };
  expect(half({ number: 4n })).toBe(2n);
  expect(() => half(broken)).toThrow('BigInt');
  expect(() => half(broken)).toThrow('BigInt');
});
