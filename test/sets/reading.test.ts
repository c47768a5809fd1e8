import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { parse } from 'yaml';
import { inspectFile, readSets } from '../../src/sets/files.ts';
import { setJsonSchema } from '../../src/sets/json-schema.ts';
import { dealProblem, problemsOf } from '../../src/sets/problems.ts';
import { validateSet } from '../../src/sets/validate.ts';
import { readSet } from '../../src/sets/yaml.ts';
import { range } from '../../src/text/lists.ts';
import { scratchFolder } from '../support/cli.ts';

/** The lines given start at line 5. */
const withLines = (lines) =>
  `title: T\nproblems:\n  - id: a\n    kind: conflict-serializability\n${lines.replace(/^/gm, '    ')}\n`;
const faultsOf = (text) => readSet(text).faults?.map(({ line, message }) => `${line}: ${message}`);

function scheduleOf(text) {
  expect(faultsOf(text)).toBeUndefined();
  const { set } = readSet(text);
  return dealProblem({ set, problem: problemsOf(set)[0], courseRules: {}, seedFor: String }).variant.toJson().schedule;
}

describe('what is read as it was meant', () => {
  test.each([
    'schedule: r1(A), w2(A), w1(A) # from the slides',
    'schedule: [r1(A), w2(A), w1(A)]',
    'schedule: $R_{1}(A)$ $W_2(A)$ $W_1(A)$',
    'schedule: |\n  | T1 | T2 |\n  | r(A) | |\n  | | w(A) |\n  | w(A) | |',
    'schedule: >\n  | T1 | T2 |\n  | r(A) | |\n  | | w(A) |\n  | w(A) | |',
    'schedule:\n  T1\tT2\n  r(A)\n  \tw(A)\n  w(A)',
    'schedule: >\n  T1:  r(A)        w(A)\n  T2:        w(A)',
    'schedule: |2\n       T1    T2\n  1    r(A)\n  2          w(A)\n  3    w(A)',
    'schedule: r1(A) w2(A)\n  w1(A)',
  ])('%j', (lines) => expect(scheduleOf(withLines(lines))).toBe('r1(A) w2(A) w1(A)'));

  test('a value has the type that its key takes', () => {
    const options = '[{ text: 1.50, right: yes }, { text: true, right: No }, { text: null }]';
    const { set } = readSet(
      `title: 1.10\nproblems:\n  - { id: 01, kind: single-choice, points: "2.5", question: 1e3, options: ${options} }`,
    );
    expect(set.title).toBe('1.10');
    expect(set.problems[0]).toMatchObject({ id: '01', points: 2.5, question: '1e3' });
    expect(set.problems[0].options).toEqual([
      { text: '1.50', right: true },
      { text: 'true', right: false },
      { text: 'null' },
    ]);
  });

  test("merged keys give way to a problem's own", () => {
    const { set } = readSet('title: T\nproblems:\n  - &p { id: a, kind: waits-for, points: 2 }\n  - { id: b, <<: *p }');
    expect(set.problems[1]).toEqual({ id: 'b', kind: 'waits-for', points: 2 });
  });

  const clean = withLines('title: Café\nprompt: |\n  One\n  two');
  test.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${clean.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['UTF-16, big end first', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(clean, 'latin1')],
    ['no-break spaces as indentation', Buffer.from(clean.replaceAll('  ', '\u00a0 '))],
    ['document markers', Buffer.from(`%YAML 1.1\n---\n${clean}---\n`)],
  ])('a file with %s', async (_, bytes) => {
    const file = join(scratchFolder(), 'set.yaml');
    writeFileSync(file, bytes);
    expect((await inspectFile(file)).set).toEqual(readSet(clean).set);
  });
});

describe('faults have a line and a mend', () => {
  test.each([
    ['schedule: T1: R(A), T2: W(A)', /^5: YAML takes the colon .* "schedule: \|"/],
    ['schedule:\n  T1: R(A)\n  T2: W(A)', /^5: schedule: YAML reads this as keys with values/],
    ['schedule:\n  | T1 | T2 |\n  | r(A) | |', /^6: For a grid, end the line of its key with "\|"/],
    ['schedule: |\n       T1\n  1    r(A)', /^7: Indent all of the text .* "\|2"/],
    ['schedule: |\n  r1(A)\n  w2(A)\n  q3(B)', /^8: schedule: Cannot read "q3\(B\)"/],
    ['points: 1\nschedule: r1(A) r2(A)', /^6: schedule: .*conflict/],
    ['title: Homework #3', /^5: YAML takes the # for a comment/],
    ['prompt: **Bold** text', /^5: YAML gives a meaning to the \*/],
    ['prompt: *Think*', /^5: YAML takes the \* for an alias/],
    ['title: !important note', /^5: YAML gives a meaning to the !/],
    ['title: "open', /^5: A quote is opened and never closed/],
    ['points:2', /^5: Put a space after the colon/],
    ['points:', /^5: points: This has no value/],
    ['points: 0.125', /^5: points: Give at most two decimals/],
    ['points: 2\npoints: 3', /^6: "points" is given twice/],
    ['rules: { queue: FIFO }', /^5: queue: .* Did you mean "fifo"\?/],
    ['answer: yes', /^5: .* works out the answer itself/],
    ['__proto__: 1', /^5: There is no key "__proto__"/],
    ['schedule: r1(A) w2(A)\ndifficulty: hard', /^6: .* generated problems, and this one is fixed/],
    ['serializable: true\ncycleLength: 3', /^3: .*cycle/],
  ])('%j', (lines, fault) => expect(faultsOf(withLines(lines))).toEqual([expect.stringMatching(fault)]));

  test.each([
    ['title: T\nproblems:\n\t- id: a', /^3: This line is indented with a tab/],
    ['title: T\nproblems:\n  id: a\n  kind: waits-for', /^2: problems: This must be a list. Put "- "/],
    ['title: T\nproblems:\n  - { id: a, kind: waits-for, schedule: r1(A), w2(A) }', /^3: "w2\(A\)" has no key/],
    [`${withLines('')}---\ntitle: U`, /^6: A file holds one set/],
    ['# nothing yet', /^1: The file is empty/],
    ['Dear class', /^1: This is not a set/],
  ])('%j', (text, fault) => expect(faultsOf(text)).toEqual([expect.stringMatching(fault)]));

  test('all of them come at once', () => {
    const text = `title: T
instruction: Go
problems:
  - id: a
    knd: waits-for
  - id: a
    kind: wait-for
  - id: b
    pick: 3
    pool:
      - { id: c, kind: waits-for, points: 2 }
      - { id: d, kind: waits-for, transactions: 99 }`;
    expect(faultsOf(text)).toEqual([
      '2: There is no key "instruction" here. Did you mean "instructions"?',
      '4: kind: This is missing.',
      '5: There is no key "knd" here. Did you mean "kind"?',
      '6: id: The id "a" is taken by an earlier problem. Choose another.',
      '7: There is no kind "wait-for". Did you mean "waits-for"?',
      '9: pick: The pool has only 2 problems to pick from.',
      '11: There is no key "points" here. Set it on the pool, where it holds for every draw.',
      '12: transactions: This is limited to 6.',
    ]);
  });

  test('two files cannot have one name', async () => {
    const folder = scratchFolder();
    for (const name of ['Week 1.yaml', 'week-1.yml']) writeFileSync(join(folder, name), withLines(''));
    await expect(readSets(folder)).rejects.toThrow(/:1: .* also gives the name "week-1"/);
  });
});

describe('limits', () => {
  const laughs = range(12).map((n) => `a${n}: &a${n} [${Array(9).fill(n === 0 ? 'x' : `*a${n - 1}`)}]`);
  const pool = `[${range(50).map((n) => `{ id: m${n}, kind: waits-for }`)}]`;
  test.each([
    ['size', `title: ${'x'.repeat(1_000_000)}`, /1000000 bytes/],
    ['brackets', '['.repeat(200_000), /20 levels/],
    ['dashes', '- '.repeat(200_000), /20 levels/],
    ['length', 'a: 1\n'.repeat(100_000), /100000 keys/],
    ['aliases of aliases', laughs.join('\n'), /aliases written out/],
    ['aliases of a long text', `a: &a ${'x'.repeat(50_000)}\nb: [${Array(50).fill('*a')}]`, /aliases written out/],
    ['an alias in itself', 'a: &a [*a]', /cannot hold itself/],
    ['a merge of itself', 'a: &a { <<: [*a, *a] }', /cannot hold itself/],
    ['entries', `title: T\nproblems: [${range(7).map((n) => `{ id: p${n}, pool: ${pool} }`)}]`, /drawn from 300/],
  ])('%s', (_, text, fault) => expect(faultsOf(text)).toEqual([expect.stringMatching(fault)]));

  test('any text gives a set, or faults on its own lines', () => {
    const marks = [...':-[]{},&*!|>?#"\'%\t\n', ': ', '- ', '\n  ', '---', '<<', '&a ', '*a', '~', '!!set ', '.inf'];
    const words = ['title', 'problems', 'pool', 'pick', 'kind', 'id', 'options', 'rules', 'schedule', 'constructor'];
    const noise = fc
      .array(fc.oneof(fc.constantFrom(...marks, ...words), fc.string({ unit: 'binary', maxLength: 3 })))
      .map((pieces) => pieces.join(''));
    const sound = `${withLines('schedule: |\n  r1(A) w2(A)\nrules: { queue: fifo }')}  - id: p
    pool:
      - { id: q, kind: single-choice, question: Q, options: [{ text: a, right: true }, { text: b }] }`;
    const damaged = fc
      .tuple(fc.nat(sound.length), fc.nat(12), noise)
      .map(([at, cut, text]) => sound.slice(0, at) + text + sound.slice(at + cut));
    fc.assert(
      fc.property(fc.oneof(noise, damaged), (text) => {
        const { set, faults = [] } = readSet(text);
        expect(set === undefined).toBe(faults.length > 0);
        for (const { line, message } of faults) {
          expect(line).toBeGreaterThanOrEqual(1);
          expect(line).toBeLessThanOrEqual(text.split(/[\n\r\u0085\u2028\u2029]/).length);
          expect(message).toMatch(/^[^\n]+$/);
        }
      }),
      { numRuns: 600 },
    );
  });
});

describe('the JSON Schema', () => {
  const published = JSON.parse(readFileSync('set.schema.json', 'utf8'));
  const accepts = new Ajv({ strictTypes: false, code: { optimize: false } }).compile(published);

  test('is what "lockpoint schema" prints', () => expect(published).toEqual(setJsonSchema()));

  test.each(readdirSync('problems'))('is named by %s, and accepts it', (name) => {
    const text = readFileSync(join('problems', name), 'utf8');
    expect(text.split('\n')[0]).toBe('# yaml-language-server: $schema=../set.schema.json');
    expect(accepts(parse(text)) || accepts.errors).toBe(true);
  });

  test.each([
    [true, { kind: 'waits-for', points: 0.07, rules: { queue: 'skipping' } }],
    [true, { kind: 'required-locks', tree: 'db(a b)', read: 'a', write: ['b'] }],
    [true, { pick: 1, pool: [{ id: 'b', kind: 'waits-for' }] }],
    [false, { pool: [{ id: 'b', kind: 'waits-for', points: 1 }] }],
    [false, { kind: 'wait-for' }],
    [false, { kind: 'waits-for', six: true }],
    [false, { kind: 'waits-for', transactions: 99 }],
    [false, { kind: 'waits-for', rules: { queue: 'lifo' } }],
    [false, { kind: 'waits-for', schedule: 'X1(A) X2(A)', difficulty: 'hard' }],
    [false, { kind: 'single-choice', question: 'Q' }],
  ])('agrees with the validator: %s for %j', (isValid, problem) => {
    const set = { title: 'T', problems: [{ id: 'a', ...problem }] };
    expect([accepts(set), 'set' in validateSet(set)]).toEqual([isValid, isValid]);
  });
});
