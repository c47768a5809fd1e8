import { normalizeLines } from '../text/decode.ts';
import { InputError, placeOf } from '../text/input-error.ts';
import { quote } from '../text/words.ts';
import type { Expression } from './expression.ts';
import { fold, readTransaction } from './fold.ts';
import { scanGrid } from './grid.ts';
import { LIMITS } from './limits.ts';
import { isEnd, type Operation, type Schedule, type Transaction } from './operation.ts';
import { printOperation } from './print.ts';
import { scan, tooManyOperations, type Scanned } from './scan.ts';

/** `S =`, `S1:`, `Schedule 2:`, `H' =`. */
const TITLE = /^\s*(?:schedule|history|[sh])[ _]*[a-z\d]{0,3}['’′]* *(?::=|[:=])/i;

/** Gives every item the spelling that it first had, whatever the letter case. */
export function firstSpellings(known: Iterable<string> = []): (name: string) => string {
  const spellings = new Map<string, string>();
  const spell = (name: string): string => {
    const key = name.toLowerCase();
    const first = spellings.get(key);
    if (first === undefined) spellings.set(key, name);
    return first ?? name;
  };
  for (const name of known) spell(name);
  return spell;
}

function respellValue(value: Expression, spell: (name: string) => string): void {
  if (value.type === 'local') value.item = spell(value.item);
  if (value.type === 'binary') for (const side of [value.left, value.right]) respellValue(side, spell);
}

function respell(operation: Operation, spell: (name: string) => string): void {
  if (operation.type === 'copy') operation.source = spell(operation.source);
  if ('item' in operation) operation.item = spell(operation.item);
  if (operation.type === 'write' && operation.value) respellValue(operation.value, spell);
}

function assemble(scanned: readonly Scanned[], knownItems: readonly string[]): Schedule {
  const spell = firstSpellings(knownItems);
  const ends = new Map<Transaction, Operation | undefined>();
  return scanned.map(({ operation, place }, index) => {
    const { transaction } = operation;
    respell(operation, spell);
    if (index === LIMITS.operations) throw tooManyOperations(place());
    const end = ends.get(transaction);
    if (end && operation.type !== 'unlock') {
      throw new InputError(
        `${printOperation(operation)} comes after ${printOperation(end)}, but only unlocks can follow a transaction's ${end.type}. ` +
          'Move it earlier, or give it to another transaction.',
        place(),
      );
    }
    if (operation.type === 'begin' && ends.has(transaction)) {
      throw new InputError(`${transaction} begins after it has already acted. Move its begin to the front.`, place());
    }
    ends.set(transaction, isEnd(operation) ? operation : end);
    if (ends.size > LIMITS.transactions) {
      throw new InputError(`A schedule is limited to ${LIMITS.transactions} transactions.`, place());
    }
    return operation;
  });
}

function prepare(written: string): string {
  if (written.length > LIMITS.characters)
    throw new InputError(`A schedule is limited to ${LIMITS.characters} characters.`);
  return fold(normalizeLines(written));
}

/**
 * Reads a schedule as slides, papers and spreadsheets write it, or throws an `InputError` with the place and the mend.
 * Items among `knownItems` keep the spelling that they have there.
 */
export function parseSchedule(written: string, knownItems: readonly string[] = []): Schedule {
  const text = prepare(written).replace(TITLE, (title) => title.replace(/[^\n]/g, ' '));
  const scanned = scanGrid(text) ?? scan(text, { locate: (offset) => placeOf(text, offset) });
  if (scanned.length === 0) throw new InputError('The schedule is empty. Write operations like r1(A) w2(A) c1 c2.');
  return assemble(scanned, knownItems);
}

/** Reads one transaction's own steps, which need not name it: `r(A) w(B)`. */
export function parseSteps(written: string, transaction: Transaction): Schedule {
  const text = prepare(written);
  return assemble(scan(text, { transaction, locate: (offset) => placeOf(text, offset) }), []);
}

/** Reads `T2,T1,T3` or `T2 > T1 > T3`. */
export function parseTransactions(written: string): Transaction[] {
  return (written.match(/[^\s,;>]+/g) ?? []).map((word) => {
    const transaction = readTransaction(word);
    if (transaction === undefined)
      throw new InputError(`${quote(word)} is not a transaction. Write them like T2,T1,T3.`);
    return transaction;
  });
}
