import * as lockpoint from '../src/index.ts';

const { analyze, canonical, generate, grade, InputError, kinds, simulate } = lockpoint;

test('the library exports just what the manual promises', () => {
  expect(Object.keys(lockpoint).sort()).toEqual([
    'InputError',
    'analyze',
    'canonical',
    'generate',
    'grade',
    'kinds',
    'simulate',
  ]);
});

test('it reads any notation', () => {
  expect(canonical('T1: read(x), W_2(X)')).toBe('r1(x) w2(x)');
  expect(() => canonical('ul1(A)')).toThrow(InputError);
});

test('a misspelt rule or option is refused, not ignored', () => {
  expect(() => analyze('r1(A)', { rules: { earlylocking: 'forbidden' } })).toThrow('Did you mean "earlyLocking"?');
  expect(() => simulate('r1(A)', { policy: 'wait-dye' })).toThrow('Did you mean "wait-die"?');
});

test('update locks turn the deadlock of two upgrades into a wait', () => {
  const schedule = 'r1(A) r2(A) w1(A) w2(A) c1 c2';
  expect(simulate(schedule).deadlocked).toEqual(['T1', 'T2']);
  expect(simulate(schedule, { updateLocks: true }).committed).toEqual(['T1', 'T2']);
});

test('at most 120 serial orders are listed, and more are announced', () => {
  expect(analyze('r1(A) r2(A) r3(A) r4(A) r5(A)')).toMatchObject({
    serialOrders: { length: 120 },
    moreSerialOrders: false,
  });
  expect(analyze('r1(A) r2(A) r3(A) r4(A) r5(A) r6(A)')).toMatchObject({
    serialOrders: { length: 120 },
    moreSerialOrders: true,
  });
});

test('what it deals, it grades', () => {
  expect(kinds().map(({ id }) => id)).toContain('waits-for');
  const entry = generate('waits-for', { seed: 7, options: { difficulty: 'easy' }, rules: { queue: 'skipping' } });
  expect(entry.problem.rules.queue).toBe('skipping');
  expect(grade(entry)).toMatchObject({ score: 1 });
  expect(grade({ ...entry, answer: 'T1' })).toEqual({ score: 0, invalid: expect.any(String) });
});
