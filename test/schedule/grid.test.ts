import fc from 'fast-check';
import { unique } from '../../src/text/lists.ts';
import { canonicalOf, read, someSteps } from '../support/notation.ts';

const lines = (...rows) => rows.join('\n');

test.each([
  [
    'Markdown columns',
    lines('| # | T1 | T2 |', '|--|:-:|--|', '| 1 | R(A) | |', '| 2 | | W(A), W(B) |', '| 3 | C | |'),
  ],
  ['Markdown with mixed bars', lines('T1 | T2', '---|---', '| R(A) | |', '| | W(A)<br>W(B) |', 'commit |')],
  ['Markdown rows', lines('| time | $t_1$ | $t_2$ | $t_3$ |', '| $T_1$ | R(A) | | C |', '| $T_2$ | | W(A) W(B) | |')],
  ['a spreadsheet', lines('Week 9 (due Monday)', '', 'T1 (pay)\tT2 (sum)', 'R(A)', '\t"W(A)', 'W(B)"', 'Commit\t')],
  ['CSV over two pages', lines('sep=;', 'T1;T2', 'R(A);', ';W(A)', 'T1;T2', ';w2(B)', 'c1;')],
  ['a log', lines('Step,Transaction,Action,Item', '1,T1,read,A', '2,T2,write,A', '3,T2,write,B', '4,T1,commit,')],
  ['aligned rows', lines('T1: R(A)            Commit', 'T2:      W(A) W(B)')],
  ['aligned rows without colons', lines('T1 R(A)            Commit', 'T2      W(A) W(B)')],
  ['aligned columns', lines('Transaction T1   Transaction T2', 'R(A)', '                 W(A); W(B)', 'commit')],
  ['times and notes', lines('Time,T1,T2,Note', '1.0,R(A),,first', '#N/A,,W(A) W(B),"grant-X(A, T2)"', '3.0,C,,')],
  ['a remark in a cell', lines('| T1 | R(A) # first | | C |', '| T2 | | W(A) W(B) | |')],
  ['a list', lines('T1: R(A)', 'T2: W(A), W(B)', 'T1: Commit')],
  [
    'box drawing',
    lines(
      '┌──────┬───────────┐',
      '│ T1   │ T2        │',
      '│ R(A) │           │',
      '│      │ W(A) W(B) │',
      '│ C    │           │',
    ),
  ],
  [
    'LaTeX',
    lines(
      '\\begin{tabular}{c|c}',
      '$T_1$ & $T_2$ \\\\ \\hline',
      'R(A) & \\\\',
      '& W(A) W(B) \\\\',
      'C & \\\\',
      '\\end{tabular}',
    ),
  ],
])('%s', (_, text) => {
  expect(read(text)).toBe('r1(A) w2(A) w2(B) c1');
});

test.each([
  [lines('T10: c', 'T2: c'), 'c10 c2'],
  [lines('Transaction 1: R(A)', 'T2: W(A)'), 'r1(A) w2(A)'],
  [lines('T1:  R(A)', 'T2: C'), 'r1(A) c2'],
  [lines('T1:      R(A)', 'T2: W(A)'), 'w2(A) r1(A)'],
  [lines('\tT1: R(A)      C', '\tT2:      W(A)'), 'r1(A) w2(A) c1'],
])('padding does not turn a list into a grid, but a gap does: %j', (text, meant) => {
  expect(read(text)).toBe(meant);
});

test('arithmetic on a line of its own gives the value of the next write', () => {
  const text = lines('T1\tT2', 'read(A)', 'A := A - 50', '\tread(A)', 'write(A)');
  expect(read(text)).toBe('r1(A) r2(A) w1(A := A - 50)');
});

test.each([
  [lines('| T1 | T2 |', '| R(A) | W(A) |'), /^Line 2, column 3: T1 and T2 act at the same time/],
  [lines('T1: r(A) w(A)', 'T2: r(A) w(A)'), /^Line 2, column 5: T1 and T2 act at the same time/],
  [lines('T1\tT2', '\t\tW(A)'), /^Line 2, column 3: This does not stand under exactly one/],
  [lines('T1,T2,Note', ',,W(A)'), /does not stand under exactly one/],
  [lines('T1      T2', 'R(A)', '\tW(A)'), /^Line 3, column 2: .* both tabs and spaces/],
  [lines('T1\tT2', 'R(A)', '        W(A)'), /both tabs and spaces/],
  [lines('T1 |       W(A)', 'T2 | R(A)'), /act at the same time/],
  [lines(',T1,T2', 't2,R(A),', 't1,,W(A)'), /Step 1 stands below step 2/],
  [lines('T1,T2', 'r2(A),'), /belongs to T2 but is listed under T1/],
  [lines(',T1,T2', 'T1,R(A),', 'T2,,W(A)'), /time could run either way/],
  [lines('Time,T1,T2', '2,R(A),', '1,,W(A)'), /^Line 3: Step 1 stands below step 2/],
  [lines('r1(A)       w1(A)', '      r2(A)'), /^Line 2, column 7: .* across or down/],
  [lines('T1: R(A)      W(A)', 'T2:      R(A)', 'T1: C', 'T2:   C'), /across or down/],
  [lines('T1: R(A)      W(A)', 'T2:      R(A)', 'c1 c2'), /across or down/],
])('%j is not guessed at', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each(['c3', 'T3: r(B)', 'commit(T3)', 'raed3(B)', 'T3 commits'])(
  '%j above a grid is not dropped as a title',
  (step) => {
    expect(() => read(lines(step, 'T1|T2', 'r(A)|', '|w(A)'))).toThrow(/^Line \d/);
  },
);

test('a schedule survives being laid out as any grid', () => {
  const aligned = (rows) => rows.map((row) => row.map((cell) => cell.padEnd(13)).join(''));
  const formats = [
    aligned,
    (rows) => rows.map((row) => `| ${row.join(' | ')} |`),
    ...['\t', ',', ';', ' & '].map((delimiter) => (rows) => rows.map((row) => row.join(delimiter))),
  ];
  fc.assert(
    fc.property(someSteps, fc.constantFrom(...formats), fc.boolean(), fc.boolean(), (steps, format, across, timed) => {
      const numbers = unique([...steps.map(({ number }) => number), 7]).sort();
      const byColumns = [
        [...(timed ? ['Time'] : []), ...numbers.map((number) => `T${number}`)],
        ...steps.map(({ verb, number, items }, index) => [
          ...(timed ? [String(index + 1)] : []),
          ...numbers.map((column) => (column === number ? verb + items : '')),
        ]),
      ];
      const rows = across ? byColumns[0].map((_, column) => byColumns.map((row) => row[column])) : byColumns;
      expect(read(lines(...format(rows)))).toBe(canonicalOf(steps));
    }),
    { numRuns: 1500 },
  );
});
