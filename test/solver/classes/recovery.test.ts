import fc from 'fast-check';
import { parseSchedule } from '../../../src/schedule/parse.ts';
import { cascadeOf, readsFrom, recoveryFaults } from '../../../src/solver/classes/recovery.ts';
import { recoveryByRunning, schedulesOf } from '../../support/textbook-schedules.ts';

const CLASSES = ['recoverable', 'cascadeless', 'strict'];
const classesOf = (schedule) => CLASSES.filter((name) => recoveryFaults(schedule)[name].length === 0);

test.each([
  ['w1(A) r2(A) c2 c1', []],
  ['w1(A) r2(A) a1 c2', []],
  ['w1(A) r2(A) c2', []],
  ['w1(A) r2(A) c1 c2', ['recoverable']],
  ['w1(A) r2(A) a2 c1', ['recoverable']],
  ['w1(A) w3(A) a3 r2(A) c1 c2', ['recoverable']],
  ['w1(A) w2(A) c2 r3(A) c3 c1', ['recoverable', 'cascadeless']],
  ['r1(A) w2(A) c2 c1', CLASSES],
  ['w1(A) a1 r2(A) c2', CLASSES],
  ['w1(A) r1(A) w1(A) c1', CLASSES],
  ['inc1(A) inc2(A) c2 c1', CLASSES],
])('%s is %j', (text, classes) => {
  expect(classesOf(parseSchedule(text))).toEqual(classes);
});

test('an abort spreads to the readers of its readers, even to one that read first', () => {
  expect(cascadeOf(readsFrom(parseSchedule('w2(B) r3(B) w1(A) r2(A) r4(C) w4(A)')), 'T1')).toEqual(['T2', 'T3']);
});

test.each([
  ['reads and writes', ['read', 'read', 'write', 'write', 'commit', 'commit', 'abort']],
  ['increments and copies', ['read', 'write', 'increment', 'increment', 'copy', 'commit', 'commit', 'abort']],
])('the classes agree with running the schedule: %s', (_, types) => {
  const seen = new Set();
  fc.assert(
    fc.property(schedulesOf(types, { items: ['A', 'B'], length: 16 }), (schedule) => {
      const { lostAt, reads } = recoveryByRunning(schedule);
      expect(
        readsFrom(schedule)
          .map(({ change, use }) => `${use.step} from ${change.transaction}`)
          .sort(),
      ).toEqual(reads);
      expect(classesOf(schedule)).toEqual(CLASSES.filter((name) => !(name in lostAt)));
      seen.add(classesOf(schedule).join());
    }),
    { numRuns: 1500 },
  );
  expect([...seen].sort()).toEqual(['', 'recoverable', 'recoverable,cascadeless', 'recoverable,cascadeless,strict']);
});
