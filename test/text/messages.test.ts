import { z } from 'zod';
import { fileError } from '../../src/text/file-error.ts';
import { InputError, placeOf } from '../../src/text/input-error.ts';
import { parseAgainst } from '../../src/text/schema-faults.ts';
import { list, quote, suggest } from '../../src/text/words.ts';

test('lists read as in a sentence', () => {
  expect([[], ['a'], ['a', 'b'], ['a', 'b', 'c']].map((words) => list(words))).toEqual([
    '',
    'a',
    'a and b',
    'a, b and c',
  ]);
});

test("a person's text is quoted on one line, short, and without control characters", () => {
  expect(quote(' a\n\u001bb ')).toBe('"a b"');
  expect(quote('x'.repeat(99))).toBe(`"${'x'.repeat(40)}…"`);
});

test('a near miss gets the nearest word, and anything else gets them all', () => {
  expect(suggest('Skiping', ['fifo', 'skipping'])).toBe('Did you mean "skipping"?');
  expect(suggest('random', ['fifo', 'skipping'])).toBe('Use fifo or skipping.');
});

test('a place counts lines and columns from one', () => {
  expect(new InputError('No.', placeOf('ab\ncd', 4)).message).toBe('Line 2, column 2: No.');
});

test("the system's refusal of a path is worded, and any other error is kept", () => {
  const missing = Object.assign(new Error('open'), { code: 'ENOENT' });
  expect(fileError('read', 'a.txt', missing).message).toBe('Cannot read a.txt: there is no such file or folder.');
  const other = new Error('other');
  expect(fileError('read', 'a.txt', other)).toBe(other);
});

test.each([
  [{}, 'points: This is missing.'],
  [{ points: 'four' }, 'points: This must be a number.'],
  [{ points: 0 }, 'points: This must be at least 1.'],
  [{ points: 1, level: 'eazy' }, 'level: This cannot be "eazy". Did you mean "easy"?'],
  [{ points: 1, levl: 'easy' }, 'There is no key "levl" here. Did you mean "level"?'],
])('%j is faulted in plain words', (value, message) => {
  const schema = z.strictObject({ points: z.number().min(1), level: z.enum(['easy', 'hard']).optional() });
  expect(() => parseAgainst(schema, value)).toThrow(message);
});
