import fc from 'fast-check';
import { readForm, readJson, writeForm } from '../../src/kinds/fields/answer.ts';
import { optionsOf, YES_NO } from '../../src/kinds/fields/field.ts';

const TRANSACTIONS = ['T1', 'T2', 'T3'];
const options = optionsOf(TRANSACTIONS);
const FIELDS = {
  value: { type: 'number', label: '' },
  queue: { type: 'locks', label: '', transactions: TRANSACTIONS, modes: ['S', 'X', 'SIX'], ordered: true },
  granted: { type: 'locks', label: '', transactions: TRANSACTIONS, modes: ['S', 'X'], ordered: false },
  steps: { type: 'schedule', label: '', items: ['A'] },
  edges: { type: 'graph', label: '', nodes: TRANSACTIONS, edgeMeans: '' },
  cycle: { type: 'order', label: '', options, takes: 'cycle' },
  verdict: { ...YES_NO, label: '' },
  order: { type: 'order', label: '', options, takes: 'all', when: { field: 'verdict', is: 'yes' } },
};

const read = (name, ...values) => readForm(FIELDS, { verdict: ['yes'], [name]: values });

test.each([
  ['value', [' 1,900 '], 1900],
  ['value', ['−15'], -15],
  ['value', ['40.0'], 40],
  [
    'queue',
    ['t2(x), T1: s'],
    [
      ['T2', 'X'],
      ['T1', 'S'],
    ],
  ],
  [
    'queue',
    ['SIX3 → S1'],
    [
      ['T3', 'SIX'],
      ['T1', 'S'],
    ],
  ],
  ['queue', ['None'], []],
  [
    'granted',
    ['(T2, S) and (T1, S)'],
    [
      ['T1', 'S'],
      ['T2', 'S'],
    ],
  ],
  ['steps', ['R1[a]; Commit1'], 'r1(A) c1'],
  [
    'edges',
    ['T2-T1', 'T1-T2', 'T2-T1'],
    [
      ['T1', 'T2'],
      ['T2', 'T1'],
    ],
  ],
  ['cycle', ['T2', 'T1', 'T2'], ['T2', 'T1']],
  ['cycle', ['T2', '', 'T1'], ['T2', 'T1']],
])('%s: %j is read as meant', (name, values, expected) => {
  const { answer, faults } = read(name, ...values);
  expect([answer[name], faults.size]).toEqual([expected, 0]);
});

test.each([
  ['value', ['1.5'], 'not a whole number'],
  ['queue', ['T1, T2'], 'Give each transaction with its mode'],
  ['queue', ['T9: S'], 'no transaction "T9"'],
  ['granted', ['T1: S, T1: X'], 'T1 appears twice'],
  ['steps', ['r1(A) c1 w1(A)'], 'comes after c1'],
  ['edges', ['T1-T1'], 'to itself'],
  ['order', ['T1', 'T2'], 'T3 is missing'],
  ['cycle', ['T1'], 'two transactions or more'],
])('%s: %j is refused with its cause', (name, values, cause) => {
  expect(read(name, ...values).faults.get(name)).toContain(cause);
});

test('a field that the verdict does not call for is no part of the answer', () => {
  const { answer, faults } = readForm(FIELDS, { verdict: ['no'], order: ['T1', 'T1'] });
  expect([answer.order, faults.size]).toEqual([undefined, 0]);
});

test('any form gives an answer or a message, and what was read survives the form and JSON', () => {
  const word = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('T1', 'T2', 'T1-T2', 'T2: S', 'yes', '-', '7', 'r1(A)'),
  );
  fc.assert(
    fc.property(
      fc.dictionary(fc.constantFrom(...Object.keys(FIELDS), 'constructor'), fc.array(word, { maxLength: 3 })),
      (form) => {
        const { answer } = readForm(FIELDS, form);
        expect(readForm(FIELDS, writeForm(FIELDS, answer)).answer).toEqual({ edges: [], ...answer });
        expect(readJson(FIELDS, JSON.parse(JSON.stringify(answer))).answer).toEqual(answer);
      },
    ),
  );
});
