import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSets } from '../../src/sets/files.ts';
import { dealProblem, problemsOf } from '../../src/sets/problems.ts';
import { warningsOf } from '../../src/sets/warnings.ts';
import { readSet } from '../../src/sets/yaml.ts';
import { analyze } from '../../src/index.ts';
import { range } from '../../src/text/lists.ts';
import { BIN, lockpoint, scratchFolder } from '../support/cli.ts';

function setOf(problems) {
  const { set, faults } = readSet(`title: T\nproblems:\n${problems}`);
  expect(faults).toBeUndefined();
  return set;
}

const deal = (set, problem, student) =>
  dealProblem({ set, problem, courseRules: {}, seedFor: (purpose) => `${student} ${purpose}` });

describe('warnings', () => {
  const option = (text, right = false) => `{ text: ${text}, right: ${right}, explanation: So. }`;
  const choice = (...options) => `kind: single-choice, question: Q, options: [${options}]`;

  test.each([
    ['kind: waits-for, schedule: X1(A) X2(B) X1(B) X2(A)', []],
    ['kind: waits-for, schedule: S2(A) X3(B) X1(A) S3(A) S2(B)', ['hidden-deadlock']],
    ['kind: lock-queue, schedule: S2(A) X3(B) X1(A) S3(A) S2(B)', ['hidden-deadlock']],
    ['kind: waits-for, schedule: S2(A) X3(B) X1(A) S3(A) S2(B), rules: { waitsFor: holders-and-queue }', []],
    ['kind: waits-for, schedule: X1(A) S2(A) X2(B) S3(A) X3(B) c1', ['race']],
    ['kind: deadlock-prevention, policy: wait-die, priority: T1 T2 T3, schedule: S2(A) X1(A) S3(A)', ['behind-queue']],
    ['kind: deadlock-prevention, finePoint: second-look', ['second-look']],
    ['kind: deadlock-prevention, finePoint: wounder-jumps', ['wounder-jumps']],
    ['kind: waits-for, schedule: S1(A) S2(A)', ['guessable']],
    ['kind: waits-for, difficulty: easy, transactions: 3, cycleLength: 3', ['guessable']],
    ['kind: compatibility-matrix, family: update, difficulty: easy', ['few-variants']],
    [choice(option('a', true), option('b'), option('c'), option('d')), ['guessable']],
    [`attempts: 1, ${choice(option('a', true), option('b'))}`, []],
    [`attempts: 1, ${choice(option('a long and careful answer with a reason', true), option('b'))}`, ['guessable']],
    [`attempts: 1, ${choice(option('a', true), '{ text: None of the above }')}`, ['option-order', 'no-explanation']],
  ])('%s: %j', (problem, codes) => {
    expect(warningsOf(setOf(`  - { id: a, ${problem} }`)).map(({ code }) => code)).toEqual(codes);
  });

  test('the sets that ship have none', async () => {
    const sets = await readSets('problems');
    expect(sets.length).toBeGreaterThanOrEqual(7);
    expect(sets.flatMap(({ set }) => warningsOf(set, {}, 12))).toEqual([]);
  }, 120_000);

  test('check gives their lines, and still succeeds', () => {
    const text = 'title: T\nproblems:\n  - id: p\n    pool:\n      - { id: a, kind: waits-for, schedule: S1(A) S2(A) }';
    const { status, json } = lockpoint(['check', '-', '--json'], text);
    expect(status).toBe(0);
    expect(json()).toEqual([
      { file: '<stdin>', line: 5, level: 'warning', code: 'guessable', message: expect.stringMatching(/earns 100%/) },
    ]);
  });
});

describe('the manual', () => {
  const manual = readFileSync('docs/set-format.md', 'utf8');
  const blocks = (label) =>
    [...manual.matchAll(new RegExp(`^( *)\`\`\`${label}\\n([^]*?)^ *\`\`\``, 'gm'))].map(([, indent, text]) =>
      text.replace(new RegExp(`^${indent}`, 'gm'), ''),
    );
  const [first, ...fragments] = blocks('yaml');
  const examples = setOf(fragments.join('\n'));
  const variantsOf = (id) => {
    const problem = problemsOf(examples).find((each) => each.id === id);
    return range(6).map((student) => deal(examples, problem, student).variant);
  };
  const folder = scratchFolder();
  const run = (line) =>
    spawnSync(process.execPath, [BIN, ...line.split(' ').slice(1)], { cwd: folder, encoding: 'utf8' });

  test('its commands take a file to a published set, and importing is repeatable and all or nothing', () => {
    writeFileSync(join(folder, 'week-5.yaml'), first);
    const lines = blocks('sh').join('').trim().split('\n');
    const results = lines.map(run);
    expect(results.map(({ status, stderr }) => status || stderr)).toEqual(lines.map(() => ''));
    expect(results[0].stdout).toBe('Checked 1 set: 0 errors, 0 warnings.\n');
    for (const file of ['preview/key-01.html', 'quiz/version-03.html', 'quiz/all-keys.tex'])
      expect(existsSync(join(folder, file))).toBe(true);

    const importing = lines.find((line) => line.includes('sets import'));
    expect(results[lines.indexOf(importing)].stdout).toMatch(/week-5 +1 +added/);
    writeFileSync(join(folder, 'week-5.yaml'), first.replace('points: 4', 'points: 5'));
    writeFileSync(join(folder, 'week-6.yaml'), 'title: Unfinished');
    expect(run(importing.replace('week-5.yaml', '.'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/week-6.yaml:1: problems: This is missing/),
    });
    writeFileSync(join(folder, 'week-5.yaml'), first);
    expect(run(importing).stdout).toMatch(/week-5 +1 +unchanged/);
  }, 120_000);

  test('check prints what it shows', () => {
    writeFileSync(join(folder, 'faulty.yaml'), blocks('yaml faulty')[0]);
    expect(run('lockpoint check faulty.yaml')).toMatchObject({ status: 1, stdout: blocks('text')[0] });
  });

  test('the outcomes that it asks for are dealt', () => {
    for (const variant of variantsOf('deadlock-of-three')) expect(variant.key().deadlocked).toHaveLength(3);
    for (const variant of variantsOf('six-is-needed')) expect(Object.values(variant.key().locks)).toContain('SIX');
    for (const variant of variantsOf('serializable-but-not-2pl'))
      expect(analyze(variant.toJson().schedule)).toMatchObject({ conflictSerializable: true, twoPhase: false });
  });

  test('what it pastes is read rightly', () => {
    expect(variantsOf('pasted-grid')[0].toJson().schedule).toBe('r1(A) w2(A) w1(A)');
    expect(variantsOf('pasted-line')[0].toJson().schedule).toBe('r1(A) w2(A) c1');
    expect(variantsOf('pasted-tree')[0].key().locks).toEqual({ db: 'IX', t1: 'SIX', p2: 'IX', r3: 'X' });
  });

  test('its pool gives each student two different members, and uses them all', () => {
    const draws = problemsOf(examples).filter(({ item }) => item.id === 'prevention');
    expect(draws.map(({ id, points }) => [id, points])).toEqual([
      ['prevention', 3],
      ['prevention-2', 3],
    ]);
    const hands = range(8).map((student) => draws.map((draw) => deal(examples, draw, student).entryId));
    for (const [one, other] of hands) expect(one).not.toBe(other);
    expect(new Set(hands.flat()).size).toBe(3);
  });
});
