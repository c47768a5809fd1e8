import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { analyze, simulate } from '../src/index.ts';

const exercises = parse(readFileSync(new URL('fixtures/published-exercises.yaml', import.meta.url), 'utf8'));

function solve({ command, schedule, rules, policy, priority }) {
  if (command === 'analyze') return analyze(schedule, { rules });
  const run = simulate(schedule, { rules, policy, priority: priority?.split(',') });
  const granted = Object.fromEntries(Object.entries(run.locks).map(([item, locks]) => [item, locks.granted]));
  return { ...run, granted };
}

test.each(exercises)('$name ($source)', (exercise) => {
  const result = solve(exercise);
  expect(Object.fromEntries(Object.keys(exercise.expect).map((key) => [key, result[key]]))).toEqual(exercise.expect);
});
