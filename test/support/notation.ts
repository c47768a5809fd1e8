import fc from 'fast-check';
import { parseSchedule } from '../../src/schedule/parse.ts';
import { printSchedule } from '../../src/schedule/print.ts';

export const read = (text) => printSchedule(parseSchedule(text));

/** Steps as `{ verb, number, items }`, with none of them after its transaction's end. */
export const someSteps = fc
  .array(
    fc.record({
      verb: fc.constantFrom('r', 'r', 'w', 'w', 'inc', 'S', 'X', 'SIX', 'U', 'c', 'a'),
      number: fc.constantFrom(0, 1, 2, 3, 12),
      item: fc.constantFrom('A', 'X', 'S', 'U', 'R', 'T', 'c', 'page7'),
    }),
    { minLength: 1, maxLength: 14, size: 'max' },
  )
  .map((steps) => {
    const ends = ({ verb }) => verb === 'c' || verb === 'a';
    return steps
      .filter(
        (step, index) => !steps.slice(0, index).some((earlier) => ends(earlier) && earlier.number === step.number),
      )
      .map((step) => ({ ...step, items: ends(step) ? '' : `(${step.item})` }));
  });

export const canonicalOf = (steps) => steps.map(({ verb, number, items }) => verb + number + items).join(' ');
