import fc from 'fast-check';
import { parseSchedule } from '../../src/schedule/parse.ts';
import { printSchedule } from '../../src/schedule/print.ts';
import { executionOrder } from '../../src/solver/execution-order.ts';
import { simulate } from '../../src/solver/locking/simulate.ts';
import { DEFAULT_RULES, RULE_VALUES } from '../../src/solver/rules.ts';
import { firstDifference, runSerially, runValues, serialRuns } from '../../src/solver/values.ts';
import { range } from '../../src/text/lists.ts';
import { schedulesOf } from '../support/textbook-schedules.ts';

function run(text, initial, { locking = false, rules = DEFAULT_RULES } = {}) {
  const schedule = parseSchedule(text);
  const steps = locking ? executionOrder({ schedule, rules }) : undefined;
  const { reads, final } = runValues(schedule, new Map(Object.entries(initial)), steps);
  return { reads: [...reads.values()], final: Object.fromEntries(final) };
}

test('adding first on A and doubling first on B leaves 40 and 30, which no serial order does', () => {
  const text = 'r1(A) w1(A := A + 10) r2(A) w2(A := 2*A) r2(B) w2(B := 2*B) r1(B) w1(B := B + 10)';
  expect(run(text, { A: 10, B: 10 }).final).toEqual({ A: 40, B: 30 });
  const serial = [...serialRuns(parseSchedule(text), new Map(Object.entries({ A: 10, B: 10 })))];
  expect(serial.map((one) => [...one.run.final.values()])).toEqual([
    [40, 40],
    [30, 30],
  ]);
});

describe('a sum taken midway through a transfer', () => {
  const text = 'r1(A) w1(A := A - 100) r2(A) r2(B) w2(Sum := A + B) c2 r1(B) w1(B := B + 100) c1';
  const initial = { A: 1000, B: 1000, Sum: 0 };

  test('is 1900 without locks', () => {
    expect(run(text, initial).final).toEqual({ A: 900, B: 1100, Sum: 1900 });
  });

  test('is 2000 under strict 2PL', () => {
    expect(run(text, initial, { locking: true }).final).toEqual({ A: 900, B: 1100, Sum: 2000 });
  });

  test('is 2000 under 2PL with early unlocks, and 1900 if each lock goes at once', () => {
    const sum = (first, second) =>
      run(
        `X1(A) r1(A) w1(A := A - 100) ${first} S2(A) r2(A) S2(B) r2(B) X2(Sum) w2(Sum := A + B) c2 ${second} r1(B) w1(B := B + 100) U1(B)`,
        initial,
        { locking: true },
      ).final.Sum;
    expect([sum('X1(B) U1(A)', ''), sum('U1(A)', 'X1(B)')]).toEqual([2000, 1900]);
  });
});

test.each([
  ['a rollback wipes out a committed write', 'r1(A) w1(A := 2*A) r2(A) w2(A := 2*A) c2 a1', [10, 20], 10],
  ['a rollback undoes the latest write first', 'w1(A := 1) w1(A := 2) a1 r2(A)', [10], 10],
  ['a second rollback can bring back an aborted write', 'w1(A := 1) w2(A := 2) a1 a2', [], 1],
  ['an update is lost', 'r1(A) r2(A) w1(A := A + 1) w2(A := A + 5)', [10, 10], 15],
  ['a write leaves the local copy alone', 'r1(A) w1(A := A + 1) w1(A := A + 1)', [10], 11],
  ['there is no minus zero', 'r1(A) w1(A := (A - 10)*-1)', [10], 0],
  ['a division may come out even', 'r1(A) w1(A := A*3/2 - 20)', [10], -5],
])('%s', (_, text, reads, A) => {
  expect(run(text, { A: 10 })).toEqual({ reads, final: { A } });
});

test('a copy takes the value that is there now', () => {
  expect(run('r1(A) w2(A := 7) copy1(A,B)', { A: 1, B: 2 })).toEqual({ reads: [1, 7], final: { A: 7, B: 7 } });
});

test.each([
  ['r1(A) w1(A)', 'Step 2, w1(A), does not say what it stores'],
  ['inc1(A)', 'does not say what it stores'],
  ['r2(A) w1(A := A + 1)', 'uses A before T1 has read it'],
  ['r1(A) w1(A := A/3)', 'computes 10/3, which is not a whole number'],
  ['r1(A) w1(A := A/0)', 'not a whole number'],
  ['r1(A) w1(A := A*999999999999*1000)', 'more than 15 digits'],
  ['r1(B)', 'B has no initial value'],
])('%s is refused', (text, message) => {
  expect(() => run(text, { A: 10 })).toThrow(message);
});

describe.each(RULE_VALUES.blocked.flatMap((blocked) => RULE_VALUES.queue.map((queue) => ({ blocked, queue }))))(
  'behind a lock manager with $blocked and $queue',
  (some) => {
    const rules = { ...DEFAULT_RULES, ...some };
    const initial = new Map(Object.entries({ A: 1, B: 2, C: 3 }));

    /** Every write stores a value that depends on all that its transaction has read, and everyone ends. */
    function withValues(plain) {
      const read = {};
      const steps = plain.map((operation, step) => {
        const { type, transaction, item } = operation;
        if (type === 'read') (read[transaction] ??= []).push(item);
        const value = [10 * step, ...(read[transaction] ?? [])].join(' + ');
        return type === 'write' ? `w${transaction.slice(1)}(${item} := ${value})` : printSchedule([operation]);
      });
      const running = [1, 2, 3].filter((number) => !steps.includes(`a${number}`) && !steps.includes(`c${number}`));
      return parseSchedule([...steps, ...running.map((number) => `c${number}`)].join(' '));
    }

    test('the values are those of the commit order, and only those who are stuck do not finish', () => {
      let reordered = 0;
      const plain = schedulesOf(['read', 'read', 'read', 'write', 'write', 'copy', 'commit', 'abort'], {
        transactions: 3,
        length: 9,
      });
      fc.assert(
        fc.property(plain.map(withValues), (schedule) => {
          const steps = executionOrder({ schedule, rules });
          const { stuck, committed } = simulate({ schedule, rules });
          const unfinished = range(schedule.length).filter((step) => !steps.includes(step));
          expect([...new Set(unfinished.map((step) => schedule[step].transaction))].sort()).toEqual(stuck);
          if (stuck.length > 0) return;
          expect(steps.toSorted((a, b) => a - b)).toEqual(range(schedule.length));
          expect(
            firstDifference(runValues(schedule, initial, steps), runSerially(schedule, initial, committed)),
          ).toBeUndefined();
          reordered += Number(steps.some((step, at) => step !== at));
        }),
      );
      expect(reordered).toBeGreaterThan(50);
    });
  },
);
