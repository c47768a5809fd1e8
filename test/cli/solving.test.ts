import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN, lockpoint, scratchFolder } from '../support/cli.ts';

describe('analyze', () => {
  test('reads a file in UTF-16 and prints the classes as JSON', () => {
    const file = join(scratchFolder(), 'schedule.txt');
    writeFileSync(file, '\ufeffw₁(A) → r₂(a)\r\nc1 c2', 'utf16le');
    expect(lockpoint(['analyze', file, '--json']).json()).toMatchObject({
      edges: [['T1', 'T2']],
      conflictSerializable: true,
      serialOrders: [['T1', 'T2']],
      viewSerializable: true,
      recoverable: true,
      cascadeless: false,
      strict: false,
      twoPhase: true,
      strictTwoPhase: false,
    });
  });

  test('gives a person each verdict with its reason, under the rules given', () => {
    const { stdout } = lockpoint(['analyze', '-', '--rule', 'earlyLocking=forbidden'], 'r1(X) r2(Y) w3(X) r2(X) r1(Y)');
    expect(stdout).toMatch(/T1 → T3 +r1\(X\) at step 1 comes before w3\(X\) at step 3/);
    expect(stdout).toMatch(/Cascadeless +no +r2\(X\) at step 4 reads from w3\(X\) at step 3/);
    expect(stdout).toMatch(/\n2PL +no +T1 /);
  });

  test('with --lines, a bad line keeps its place and the rest are still solved', () => {
    const { status, stderr, lines } = lockpoint(
      ['analyze', '-', '--json', '--lines'],
      '# three\nr1(A)\n\nc1 ul2(A)\nr1(A) w2(A) w1(A)\n',
    );
    expect(lines()).toMatchObject([
      { conflictSerializable: true },
      { invalid: expect.stringMatching(/^Line 4, column 4: /) },
      { conflictSerializable: false },
    ]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('two meanings')]);
  });

  test('refuses an endless input without waiting for its end', async () => {
    const child = spawn(process.execPath, [BIN, 'analyze', '-']);
    child.stdin.on('error', () => {}).write('r1(A) '.repeat(100_000));
    const [[message], [status]] = await Promise.all([once(child.stderr, 'data'), once(child, 'exit')]);
    expect([status, String(message)]).toEqual([2, expect.stringContaining('limited to 100000 characters')]);
  }, 30_000);
});

describe('simulate', () => {
  test('prints each outcome and the state at the end as JSON', () => {
    expect(lockpoint(['simulate', '-', '--json'], 'X1(A) S2(A)').json()).toEqual({
      steps: [
        { op: 'X1(A)', outcome: 'granted' },
        { op: 'S2(A)', outcome: 'waits' },
      ],
      waited: ['T2'],
      aborted: [],
      committed: [],
      waitsFor: [['T2', 'T1']],
      deadlocked: [],
      stuck: [],
      locks: { A: { granted: { T1: 'X' }, queue: [['T2', 'S']] } },
    });
  });

  test('follows the policy and the priority, and says why', () => {
    const { stdout } = lockpoint(['simulate', '-', '--policy', 'wound-wait', '--priority', 'T2,T1'], 'X1(A) S2(A)');
    expect(stdout).toMatch(/2 +S2\(A\) +wounds +.*T2 is older than T1/);
    expect(stdout).toMatch(/Victims +T1/);
  });

  test('names a hidden deadlock', () => {
    const { stdout } = lockpoint(['simulate', '-'], 'S2(A) X3(B) X1(A) S3(A) S2(B)');
    expect(stdout).toMatch(/Deadlocked +none\nStuck +T1, T2, T3\n\nThis is a hidden deadlock/);
  });
});

test.each([
  [['analyze', 'no-such-file'], '', 'no such file'],
  [['analyze', 'r1(A) w2(A)'], '', 'not the schedule itself'],
  [['analyze', '-', '--lines'], '\n', 'The input is empty'],
  [['analyze', '-', '--rule', 'queue=skiping'], 'r1(A)', 'Did you mean "skipping"?'],
  [['simulate', '-', '--policy', 'wait'], 'r1(A)', 'wait-die'],
  [['simulate', '-', '--priority', 'T1'], 'r1(A) r2(A)', 'T2 has no priority'],
])('%j is bad input', (args, input, message) => {
  const { status, stdout, stderr } = lockpoint(args, input);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/\n +at /);
});
