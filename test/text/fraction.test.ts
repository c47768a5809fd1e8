import { Fraction } from '../../src/text/fraction.ts';
import { showPercent, showPoints } from '../../src/text/show-score.ts';

test('three thirds make one, and a decimal counts as written', () => {
  const third = Fraction.of(1, 3);
  expect(Fraction.sum([third, third, third]).toString()).toBe('1');
  expect(Fraction.of(0.1).plus(0.2).toString()).toBe('3/10');
});

test('a fraction is kept in its lowest terms, and survives as text', () => {
  expect(Fraction.of(6, -8).toString()).toBe('-3/4');
  expect(Fraction.parse('-3/4').equals(-0.75)).toBe(true);
  expect(() => Fraction.ONE.over(0)).toThrow('divide by zero');
});

test('a half rounds up, even where floating point would not', () => {
  expect(Fraction.of(1.005).round(2)).toBe(1.01);
});

test('only full marks show as full, and only nothing as nothing', () => {
  const shares = [
    Fraction.ZERO,
    Fraction.of(1, 100_000),
    Fraction.of(2, 3),
    Fraction.of(99_999, 100_000),
    Fraction.ONE,
  ];
  expect(shares.map(showPercent)).toEqual([0, 0.1, 66.7, 99.9, 100]);
  expect(shares.map((share) => showPoints(share.times(4), 4))).toEqual([0, 0.01, 2.67, 3.99, 4]);
});
