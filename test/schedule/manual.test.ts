import { readFileSync } from 'node:fs';
import { LIMITS } from '../../src/schedule/limits.ts';
import { RULE_VALUES } from '../../src/solver/rules.ts';
import { read } from '../support/notation.ts';

const page = readFileSync(new URL('../../docs/rules-and-notation.md', import.meta.url), 'utf8');
const section = (heading) => page.split(/^#+ /m).find((text) => text.startsWith(`${heading}\n`));
const codeIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
const rowsOf = (heading) =>
  section(heading)
    .split('\n')
    .filter((line) => line.startsWith('|') && line.includes('`'));

test('the manual lists every rule with its values, the default first', () => {
  const named = rowsOf('The rules').flatMap((row) => codeIn(row.split('|').slice(1, 3).join('|')));
  expect(named.slice(named.indexOf('strict'))).toEqual(Object.entries(RULE_VALUES).flat(2));
});

test.each(rowsOf('Notation').map((row) => [codeIn(row)]))('its spellings %j agree', ([canonical, ...others]) => {
  expect([canonical, ...others].map(read)).toEqual([canonical, ...others].map(() => canonical));
});

test('its grids read as it says', () => {
  const grids = section('Grids').match(/```text\n[^`]+```/g);
  expect(grids.map(read)).toEqual(['r1(A) w2(A) w2(B) c1', 'r1(A) w2(A) w2(B) c1']);
});

test.each(rowsOf('What is refused').flatMap(codeIn))('%s is refused, as it says', (text) => {
  expect(() => read(text)).toThrow(/^Line 1, column \d+: /);
});

test('it states every limit', () => {
  for (const limit of Object.values(LIMITS)) expect(section('Limits')).toContain(` ${limit.toLocaleString('en')} `);
});
