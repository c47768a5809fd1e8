import { lockpoint } from '../support/cli.ts';

const asLines = (entries) => entries.map((entry) => JSON.stringify(entry)).join('\n');

test('kinds lists all sixteen', () => {
  const kinds = lockpoint(['kinds', '--json']).json();
  expect(kinds).toHaveLength(16);
  expect(kinds).toContainEqual(expect.objectContaining({ id: 'waits-for', title: 'Waits-for graph' }));
});

test('generate deals consecutive seeds, and grade gives their answers full marks', () => {
  const dealt = lockpoint(['generate', 'deadlock-prevention', '--seed', '7', '--count', '3', '--json']);
  expect(dealt.lines().map(({ seed }) => seed)).toEqual([7, 8, 9]);
  expect(lockpoint(['generate', 'deadlock-prevention', '--seed', '8', '--json']).json()).toEqual(dealt.lines()[1]);
  const graded = lockpoint(['grade', '-', '--json'], dealt.stdout);
  expect(graded.lines()).toMatchObject(Array(3).fill({ score: 1, feedback: [], misconceptions: [] }));
});

test('grade names misconceptions, and goes on after an answer that does not fit', () => {
  const entry = (rules, answer) => ({ kind: 'waits-for', problem: { schedule: 'S1(A) X2(A) S3(A)', rules }, answer });
  const { status, lines } = lockpoint(
    ['grade', '-', '--json'],
    asLines([
      entry({}, { edges: [['T1', 'T2']], deadlocked: [] }),
      entry({}, { edges: [['T1', 'T9']] }),
      entry(
        {},
        {
          edges: [
            ['T2', 'T1'],
            ['T3', 'T2'],
          ],
          deadlocked: [],
        },
      ),
    ]),
  );
  expect([status, ...lines()]).toEqual([
    0,
    expect.objectContaining({ score: 0, misconceptions: expect.arrayContaining(['reversed-edges']) }),
    { score: 0, invalid: 'edges: The graph has no node "T9".' },
    expect.objectContaining({ misconceptions: expect.arrayContaining(['other-rule']) }),
  ]);
});

test.each([
  [['generate', 'wait-for'], 'Did you mean "waits-for"?'],
  [['generate', 'waits-for', '--option', 'transactions=3', '--option', 'cycleLength=5'], /cycleLength|cycle of 5/],
  [['generate', 'waits-for', '--rule', 'queue=lifo'], 'The rule queue cannot be "lifo"'],
  [['grade', 'no-such-file'], 'there is no such file'],
])('%j is bad input', (args, cause) => {
  const { status, stdout, stderr } = lockpoint(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});
