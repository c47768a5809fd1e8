import { dealerOf, gradeWith } from './support.ts';

const { deal, dealMany } = dealerOf('waits-for');
const edges = (text) => text.split(' ').map((edge) => [`T${edge[0]}`, `T${edge[1]}`]);
const ring = deal({ schedule: 'X1(A) X2(B) X1(B) X2(A) S3(B)' });

test('the key is the graph at the end, and those on its cycle', () => {
  expect(ring.key()).toEqual({ edges: edges('12 21 32'), deadlocked: ['T1', 'T2'] });
});

test('a missing edge costs its share, and is explained', () => {
  expect(gradeWith(ring, { edges: edges('12 21') })).toMatchObject({
    score: '3/4',
    reasons: ['T3 → T2 is missing: T3 asked for S on B at step 5, and T2 holds X on B.'],
  });
});

test('the verdict earns nothing without a graph that shows it', () => {
  expect(gradeWith(ring, { edges: edges('12 32') }).earned).toEqual(['2/3', '0']);
});

test('a waiter that carries on is named, with the step', () => {
  const variant = deal({ schedule: 'X1(A) S2(A) X2(B) S3(B) X3(A)' });
  expect(gradeWith(variant, variant.answerOf('waiter-carries-on')).explanations[0]).toBe(
    'You let a waiting transaction go on with step 3, X2(B). In fact X2(B) is held back: T2 has been waiting for A since step 2.',
  );
});

test('where nobody waits, an untouched form still earns nothing', () => {
  const variant = deal({ schedule: 'S1(A) S2(A)' });
  const { score, hint } = variant.grade(variant.readForm({}).answer);
  expect([String(score), hint]).toEqual(['0', 'Answer every part of the question.']);
  expect(gradeWith(variant, {}).score).toBe('1');
});

test.each(['easy', 'medium', 'hard'])('at %s, a cycle of any length can be asked for', (difficulty) => {
  for (const cycleLength of [2, 3, 4, 5]) {
    for (const variant of dealMany({ difficulty, cycleLength }, {}, 3))
      expect(variant.key().deadlocked).toHaveLength(cycleLength);
  }
});

test('a hidden deadlock is spelt out', () => {
  expect(deal({ schedule: 'S2(A) X3(B) X1(A) S3(A) S2(B)' }).question.conventions.join(' ')).toContain('for ever');
});

test('a question with a release says who in the queue is tried first', () => {
  const says = (schedule) =>
    deal({ schedule }, { queue: 'skipping' }).question.conventions.join(' ').includes('from the front');
  expect([says('X1(A) X2(A) X3(A) c1'), says('X1(A) X2(A) X3(A)')]).toEqual([true, false]);
});

test('a cycle without a deadlock is refused', () => {
  expect(() => deal({ cycleLength: 3, deadlock: false })).toThrow('cycleLength: 3 needs a deadlock');
});
