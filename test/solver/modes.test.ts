import { compatible, covers, weakestCovering } from '../../src/solver/modes.ts';

const FAMILIES = [
  ['IS', 'IX', 'S', 'SIX', 'X'],
  ['S', 'UPD', 'X'],
  ['S', 'I', 'X'],
];

test.each([
  ['S', 'IX', 'SIX'],
  ['IS', 'IX', 'IX'],
  ['S', 'UPD', 'UPD'],
  ['S', 'I', 'X'],
  ['L', 'S', 'L'],
  [undefined, 'IS', 'IS'],
])('holding %s and asking for %s makes %s', (held, requested, mode) => {
  expect(weakestCovering(held, requested)).toBe(mode);
});

describe.each(FAMILIES.map((modes) => [modes]))('among %j', (modes) => {
  const pairs = modes.flatMap((a) => modes.map((b) => [a, b]));

  test('an upgrade asks for a mode that covers both, and that every other such mode covers', () => {
    for (const [a, b] of pairs) {
      const enough = modes.filter((mode) => covers(mode, a) && covers(mode, b));
      expect(enough.filter((mode) => enough.every((other) => covers(other, mode)))).toEqual([weakestCovering(a, b)]);
    }
  });

  test.each(['asymmetric', 'symmetric'])('a stronger mode never admits more (%s)', (updateLock) => {
    for (const [strong, weak] of pairs.filter(([a, b]) => covers(a, b))) {
      const admitted = (held) => modes.filter((mode) => compatible(held, mode, { updateLock }));
      expect(admitted(weak)).toEqual(expect.arrayContaining(admitted(strong)));
    }
  });
});
