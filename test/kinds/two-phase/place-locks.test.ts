import { Random } from '../../../src/kinds/random.ts';
import { placeLocksKind } from '../../../src/kinds/two-phase/place-locks/kind.ts';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { range } from '../../../src/text/lists.ts';
import { someLocksRun } from '../../support/lock-search.ts';
import { rulesWith, submit } from './support.ts';

const fixed = (schedule, protocol, rules) => placeLocksKind.deal('', { schedule, protocol }, rulesWith(rules));
const place = (variant, placement) => submit(variant, { possible: 'yes', placement });

describe('a schedule that needs an early lock', () => {
  const schedule = 'r1(A) w2(A) r1(B) w3(B)';
  const early = 'S1(A) r1(A) S1(B) U1(A) X2(A) w2(A) r1(B) U1(B) X3(B) w3(B)';

  test.each([
    early,
    'xl1(a) xl1(b) r1(a) u1(a) xl2(a) w2(a) u2(a) r1(b) u1(b) xl3(b) w3(b) u3(b)',
    'S1(B) S1(A) r1(A) U1(A) S2(A) X2(A) w2(A) r1(B) U1(B) X3(B) w3(B)',
  ])('%s is right', (placement) => {
    expect(place(fixed(schedule), placement).score).toBe('1');
  });

  test('each faultless transaction earns a share', () => {
    expect(place(fixed(schedule), 'S1(A) r1(A) U1(A) X2(A) w2(A) S1(B) r1(B) U1(B) X3(B) w3(B)')).toMatchObject({
      score: '1/2',
      reasons: ['T1 is not two-phase: S1(B) (after step 2) comes after U1(A) (after step 1).'],
    });
  });

  test('a clash costs both transactions', () => {
    expect(place(fixed(schedule), 'S1(A) r1(A) X2(A) w2(A) S1(B) r1(B) U1(B) X3(B) w3(B)')).toMatchObject({
      score: '1/4',
      reasons: ['X2(A) (after step 1) is taken while T1 holds S on A.'],
    });
  });

  test('where early locks are forbidden it fails, and either answer is known as the other rule', () => {
    const forbidden = fixed(schedule, '2pl', { earlyLocking: 'forbidden' });
    expect(forbidden.key()).toEqual({ possible: 'no', step: '3' });
    expect(place(forbidden, early)).toMatchObject({ score: '0', ids: ['other-rule'] });
    expect(submit(fixed(schedule), forbidden.key())).toMatchObject({ score: '0', ids: ['other-rule'] });
  });

  test.each([
    ['S1(A) r1(A) r1(B) w2(A) w3(B)', 'you have r1(B) where w2(A) should come next'],
    ['S1(A) r1(A) w2(A) r1(B)', 'w3(B) is missing'],
    ['S1(A) r1(A) w2(A) r1(B) w3(B) c1', 'c1 is one too many'],
    ['L1(A) r1(A) w2(A) r1(B) w3(B)', 'Use S or X'],
    ['S4(A) r1(A) w2(A) r1(B) w3(B)', 'S4(A) is by a transaction'],
    ['S1(Z) r1(A) w2(A) r1(B) w3(B)', 'S1(Z) is on an item'],
    [schedule, 'Add its locks'],
  ])('%s is turned away', (placement, message) => {
    expect(place(fixed(schedule), placement).refused).toContain(message);
  });
});

describe('a serializable schedule that is not 2PL', () => {
  const variant = fixed('w1(A) r2(A) w3(B) r1(B) r2(C)');

  test.each([
    [undefined, '0'],
    ['1', '0'],
    ['2', '1/2'],
    ['4', '1'],
    ['5', '0'],
  ])('no, at step %s, earns %s', (step, score) => {
    expect(submit(variant, { possible: 'no', step }).score).toBe(score);
  });

  test('a step of the real clash is not put down to a misconception', () => {
    expect(submit(variant, { possible: 'no', step: '2' }).ids).toEqual([]);
  });

  test('a yes is told why', () => {
    expect(submit(variant, variant.answerOf('serializable-means-2pl')).explanation).toBe(
      'The schedule is conflict serializable, as T3, T1, T2, but 2PL allows only some such schedules. ' +
        'No placement gets through r1(B) at step 4. T1 must release A before T2 can take S on it for step 2. ' +
        'So T1 must have all its locks before step 2. But one of them is S on B, for step 4, and T3 needs B first, at step 3.',
    );
  });
});

test('an upgrade after an unlock is named', () => {
  const placement = 'S1(A) r1(A) X1(B) w1(B) U1(B) S2(B) r2(B) X1(A) w1(A)';
  expect(place(fixed('r1(A) w1(B) r2(B) w1(A)'), placement).ids).toEqual(['upgrade-not-a-lock']);
});

test('under strict 2PL a commit may release the locks, and an earlier unlock may not', () => {
  const variant = fixed('w1(A) r2(B) c1 r2(A) c2', 'strict');
  expect(place(variant, 'X1(A) w1(A) S2(B) r2(B) c1 S2(A) r2(A) c2').score).toBe('1');
  expect(place(variant, 'X1(A) w1(A) S2(B) r2(B) U1(A) c1 S2(A) r2(A) c2 U2(A)').score).toBe('1');
  expect(place(variant, 'X1(A) w1(A) U1(A) S2(B) r2(B) c1 S2(A) r2(A) c2').ids).toEqual(['two-phase-means-strict']);
});

test('conservative 2PL locks at the start, whatever the rule on early locks', () => {
  const variant = fixed('r1(A) r2(A) w1(B)', 'conservative', { earlyLocking: 'forbidden' });
  expect(place(variant, 'S1(A) X1(B) r1(A) S2(A) r2(A) w1(B)').score).toBe('1');
  expect(place(variant, 'S1(A) r1(A) S2(A) r2(A) X1(B) w1(B)').ids).toEqual(['conservative-locks-as-needed']);
});

test('the hint for a failing step is the same under either verdict', () => {
  const hints = ['w1(A) r2(A) w3(B) r1(B)', 'w1(A) r2(A) r3(B) r1(B)'].map(
    (schedule) => submit(fixed(schedule), { possible: 'no', step: '3' }).hint,
  );
  expect(hints[0]).toBe(hints[1]);
});

test.each([
  ['S1(A) r1(A)', '2pl', 'S1(A) cannot be part of this problem'],
  ['r1(A) w2(A) c2', 'strict', 'where T1 ends'],
  ['r1(A) c2', '2pl', 'T2 reads and writes nothing'],
  ['r1(A) '.repeat(31), '2pl', 'at most 30 steps'],
])('%s cannot be asked under %s', (schedule, protocol, message) => {
  expect(() => fixed(schedule, protocol)).toThrow(message);
});

describe.each([
  ['2pl', {}],
  ['2pl', { earlyLocking: 'forbidden' }],
  ['strict', {}],
  ['strict', { strict: 'write-locks' }],
  ['strict', { strict: 'write-locks', earlyLocking: 'forbidden' }],
  ['conservative', {}],
])('under %s and %j', (protocol, changes) => {
  const rules = rulesWith(changes);
  const variants = range(16).map((seed) => placeLocksKind.deal(String(seed), { protocol, possible: seed < 8 }, rules));

  test('the verdict and the failing step agree with a search', () => {
    for (const [seed, variant] of variants.entries()) {
      const schedule = parseSchedule(variant.toJson().schedule);
      const fails = schedule.findIndex((_, step) => !someLocksRun(schedule.slice(0, step + 1), protocol, rules));
      expect(variant.key()).toMatchObject(seed < 8 ? { possible: 'yes' } : { possible: 'no', step: String(fails + 1) });
      expect([fails < 0, submit(variant, variant.key()).score]).toEqual([seed < 8, '1']);
    }
  });

  test('any scattering of locks is graded and replayed in whole sentences', () => {
    const random = new Random(protocol);
    for (const variant of variants) {
      const steps = variant.toJson().schedule.split(' ');
      const locks = steps.flatMap((step) => (step.includes('(') ? [random.pick(['S', 'X', 'U']) + step.slice(1)] : []));
      const { answer, faults } = variant.readJson({
        possible: 'yes',
        placement: random.interleave([steps, locks]).join(' '),
      });
      if (faults.size > 0) continue;
      const sentences = [...submit(variant, answer).reasons, ...variant.replay(answer).map(({ sentence }) => sentence)];
      expect(sentences.filter((text) => /undefined|NaN|Infinity|step 0|[^.]$/.test(text))).toEqual([]);
    }
  });
});

test('options that contradict are named', () => {
  expect(() => placeLocksKind.deal('1', { serializable: false, possible: true })).toThrow('serializable: false');
  expect(() => placeLocksKind.deal('1', { earlyLock: true, protocol: 'strict' })).toThrow('earlyLock: true needs');
});
