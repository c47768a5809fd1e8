import { twoPhaseCheck } from '../../../src/kinds/two-phase/two-phase-check/kind.ts';
import { range } from '../../../src/text/lists.ts';
import { rulesWith, submit } from './support.ts';

const SCHEDULE =
  'S1(A) r1(A) S2(B) X2(C) r2(B) U2(B) X1(B) w1(B) U1(B) w2(C) c2 S3(C) r3(C) X1(A) w1(A) c1 S3(A) r3(A) c3';
const fixed = (options, rules) => twoPhaseCheck.deal('', { schedule: SCHEDULE, ...options }, rulesWith(rules));
const row = (twoPhase, strict, conservative) => ({ '2pl': twoPhase, strict, conservative });
const KEY = {
  verdicts: { T1: row('14', '9', '7'), T2: row('yes', '6', 'yes'), T3: row('yes', 'yes', '17') },
  lockPoints: ['T2', 'T1', 'T3'],
};
const changed = (rows, lockPoints = KEY.lockPoints) => ({ verdicts: { ...KEY.verdicts, ...rows }, lockPoints });

test('the first offending step of each protocol, and the lock points', () => {
  expect(fixed().key()).toEqual(KEY);
});

test('where strict 2PL holds only write locks, an S lock may go early', () => {
  const lenient = changed({ T2: row('yes', 'yes', 'yes') });
  expect(submit(fixed({}, { strict: 'write-locks' }), lenient).score).toBe('1');
  expect(submit(fixed(), lenient)).toMatchObject({ score: '7/8', ids: ['two-phase-means-strict', 'other-rule'] });
});

test('saying yes to everything earns nothing', () => {
  const yes = row('yes', 'yes', 'yes');
  expect(submit(fixed(), { verdicts: { T1: yes, T2: yes, T3: yes } }).score).toBe('0');
});

test('a no counts only with its step', () => {
  expect(submit(fixed(), changed({ T1: row('9', '9', '7') }))).toMatchObject({
    score: '3/4',
    reasons: [
      'T1 is not two-phase: the upgrade X1(A) at step 14 comes after U1(B) at step 9. That is the first offending step, not step 9.',
    ],
  });
});

test('an overlooked upgrade is named, whatever else is wrong', () => {
  const { ids, explanation } = submit(fixed(), changed({ T1: row('yes', '1', '1') }));
  expect(ids).toEqual(['upgrade-not-a-lock']);
  expect(explanation).toContain('You passed over X1(A) at step 14');
});

test("faulting a lock for another transaction's unlock is named", () => {
  const { ids, explanation } = submit(fixed(), changed({ T1: row('7', '9', '7'), T3: row('12', 'yes', '17') }));
  expect(ids).toEqual(['shared-phases']);
  expect(explanation).toContain('You faulted X1(B) at step 7, which follows U2(B) at step 6.');
});

test('the order of the first locks is not the order of the lock points', () => {
  expect(submit(fixed(), changed({}, ['T1', 'T2', 'T3']))).toMatchObject({
    score: '3/4',
    ids: ['first-lock-is-lock-point'],
  });
});

test('one transaction is not asked for an order', () => {
  expect(fixed({ schedule: 'L1(A) r1(A) U1(A)', protocols: ['2pl'] }).key()).toEqual({
    verdicts: { T1: { '2pl': 'yes' } },
  });
});

test("the replay lays the student's verdict beside the right one", () => {
  const { figures } = fixed()
    .replay(changed({ T1: row('yes', '9', '7') }))
    .at(-1);
  expect(figures.at(-1).rows[0]).toEqual(['T1', 'no, step 14 (yours: yes)', 'no, step 9', 'no, step 7']);
});

test.each([
  ['r1(A) w2(A)', 'T1 takes no lock'],
  ['X1(A) S2(A)', 'step 2: S2(A) is taken while T1 holds X on A'],
  ['S1(A) w1(A)', 'holds only S on A'],
  ['IX1(A)', 'Use S and X, or L'],
])('%s cannot be asked', (schedule, message) => {
  expect(() => fixed({ schedule })).toThrow(message);
});

test.each([true, false])('twoPhase: %s is met, with S and X or with binary locks', (twoPhase) => {
  for (const seed of range(10)) {
    const locks = seed % 2 ? 'binary' : 'shared-exclusive';
    const variant = twoPhaseCheck.deal(String(seed), { twoPhase, locks });
    expect(Object.values(variant.key().verdicts).every((verdicts) => verdicts['2pl'] === 'yes')).toBe(twoPhase);
    expect(variant.toJson().schedule.includes('L')).toBe(locks === 'binary');
  }
});

test('binary locks cannot be upgraded', () => {
  expect(() => twoPhaseCheck.deal('1', { locks: 'binary', upgrades: 1 })).toThrow('upgrades: 1 needs S and X locks');
});
