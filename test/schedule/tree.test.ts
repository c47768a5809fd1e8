import fc from 'fast-check';
import { parseTree, printTree } from '../../src/schedule/tree.ts';
import { InputError } from '../../src/text/input-error.ts';
import { range } from '../../src/text/lists.ts';

test.each(['db(t1(r1 r2) t2)', 'db [ t1 [r1, r2]; t2 ]', 'db(\r\n  t₁(r₁ r₂) # two rows\r\n  t2()\r\n)'])(
  '%j',
  (text) => {
    expect(printTree(parseTree(text))).toBe('db(t1(r1 r2) t2)');
  },
);

test('a tree knows its relations, and finds a node in any spelling', () => {
  const tree = parseTree('db(t1(r1 r2) t2)');
  expect([tree.ancestorsOf('r2'), tree.descendantsOf('t1'), tree.find('T_1')]).toEqual([
    ['db', 't1'],
    ['r1', 'r2'],
    't1',
  ]);
  expect(() => tree.find('r9')).toThrow('The tree has no node "r9"');
});

test.each([
  ['', 'The tree is empty'],
  ['db(t1', 'column 6: A bracket is not closed'],
  ['db(t1))', 'column 7: This bracket closes nothing'],
  ['(t1)', 'must follow the name'],
  ['db t1', '"t1" is a second root'],
  ['db(t1 T1)', '"T1" appears twice'],
  ['db(t1 > r1)', '">" is out of place'],
  [
    range(30)
      .map((level) => `n${level}(`)
      .join(''),
    '20 levels',
  ],
  [
    `db(${range(1000)
      .map((node) => `n${node}`)
      .join(' ')})`,
    '1000 nodes',
  ],
])('refusal %#', (text, message) => {
  expect(() => parseTree(text)).toThrow(message);
});

test('arbitrary text is refused, or read as a tree that reads back the same', () => {
  const piece = fc.oneof(
    fc.constantFrom('a', 'b', '1', '(', ')', ' ', ','),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  fc.assert(
    fc.property(fc.string({ unit: piece }), (text) => {
      let once;
      try {
        once = printTree(parseTree(text));
      } catch (error) {
        return expect(error).toBeInstanceOf(InputError);
      }
      expect(printTree(parseTree(once))).toBe(once);
    }),
    { numRuns: 2000 },
  );
});
