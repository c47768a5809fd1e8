import { normalizeLines } from '../text/decode.ts';
import { InputError, placeOf } from '../text/input-error.ts';
import { quote } from '../text/words.ts';
import { withArithmeticInWrites } from './arithmetic.ts';
import { scanCanonical } from './canonical.ts';
import type { Expression } from './expression.ts';
import { fold, readTransaction } from './fold.ts';
import { scanGrid } from './grid.ts';
import { LIMITS, tooMany } from './limits.ts';
import { appearance, nameKey } from './names.ts';
import { isEnd, type Operation, type Schedule, type Transaction } from './operation.ts';
import { printOperation } from './print.ts';
import { scan, STEP_NUMBER, TITLE, type Scanned } from './scan.ts';

const LEADING_TITLE = new RegExp(`^[\\s"]*(?:${TITLE}|(?:schedule|history)(?: +\\w{1,3})? *\\n)`, 'i');
const NUMBERED_LINE = new RegExp(`^${STEP_NUMBER}`, 'i');

/** Gives every item the spelling that it first had. Two names that only look the same would hide a conflict. */
export function firstSpellings(known: Iterable<string> = []): (name: string) => string {
  const byKey = new Map<string, string>();
  const byAppearance = new Map<string, string>();
  const spell = (name: string): string => {
    const first = byKey.get(nameKey(name));
    if (first !== undefined) return first;
    const twin = byAppearance.get(appearance(name));
    if (twin !== undefined) {
      throw new InputError(
        `${quote(name)} looks like ${quote(twin)} but is in another alphabet. Type both with the same keys.`,
      );
    }
    byKey.set(nameKey(name), name);
    byAppearance.set(appearance(name), name);
    return name;
  };
  for (const name of known) spell(name);
  return spell;
}

function respellValue(value: Expression, spell: (name: string) => string): void {
  if (value.type === 'local') value.item = spell(value.item);
  if (value.type === 'binary') for (const side of [value.left, value.right]) respellValue(side, spell);
}

function respell({ operation, place }: Scanned, spell: (name: string) => string): void {
  try {
    if (operation.type === 'copy') operation.source = spell(operation.source);
    if ('item' in operation) operation.item = spell(operation.item);
    if (operation.type === 'write' && operation.value) respellValue(operation.value, spell);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, place()) : error;
  }
}

function withinLimits(steps: Iterable<Scanned>): Scanned[] {
  const scanned: Scanned[] = [];
  const transactions = new Set<Transaction>();
  for (const step of steps) {
    if (scanned.push(step) > LIMITS.operations) throw tooMany('operations', step.place());
    if (transactions.add(step.operation.transaction).size > LIMITS.transactions)
      throw tooMany('transactions', step.place());
  }
  return scanned;
}

function assemble(scanned: readonly Scanned[], knownItems: readonly string[]): Schedule {
  const spell = firstSpellings(knownItems);
  for (const step of scanned) respell(step, spell);
  const ends = new Map<Transaction, Operation | undefined>();
  return withArithmeticInWrites(scanned).map(({ operation, place }) => {
    const { transaction } = operation;
    const end = ends.get(transaction);
    if (end && operation.type !== 'unlock') {
      const mend = isEnd(operation) ? 'Remove one of the two.' : 'Move it earlier, or give it to another transaction.';
      throw new InputError(
        `${printOperation(operation)} comes after ${printOperation(end)}, but only unlocks can follow a transaction's ${end.type}. ${mend}`,
        place(),
      );
    }
    if (operation.type === 'begin' && ends.has(transaction)) {
      throw new InputError(`${transaction} begins after it has already acted. Move its begin to the front.`, place());
    }
    ends.set(transaction, isEnd(operation) ? operation : end);
    return operation;
  });
}

/** A table that was sorted by another column has two orders, and either may be meant. */
function checkStepNumbers(text: string): void {
  let last = 0;
  // Beside T1 and T2, a small t1 and t2 are points in time.
  const numbered = /\bT[ _]*\d/.test(text) ? text.replace(/^([ \t|]{0,40})t[ _]{0,3}(?=\d)/gm, '$1') : text;
  numbered.split('\n').forEach((line, index) => {
    const step = Number(NUMBERED_LINE.exec(line)?.[1] ?? last);
    if (step < last) {
      throw new InputError(
        `Step ${step} stands below step ${last}, so the order cannot be told. Sort the lines by time, or renumber them.`,
        { line: index + 1 },
      );
    }
    last = step;
  });
}

function prepare(written: string): string {
  if (written.length > LIMITS.characters) throw tooMany('characters');
  const text = normalizeLines(written);
  if (text.length > LIMITS.lines && text.split('\n').length > LIMITS.lines) throw tooMany('lines');
  return fold(text);
}

/**
 * Reads a schedule as slides, papers and spreadsheets write it, or throws an `InputError` with the place and the mend.
 * Items among `knownItems` keep the spelling that they have there.
 */
export function parseSchedule(written: string, knownItems: readonly string[] = []): Schedule {
  const canonical = scanCanonical(written);
  if (canonical) return assemble(withinLimits(canonical), knownItems);
  const text = prepare(written).replace(LEADING_TITLE, (title) => title.replace(/[^\n\t"]/g, ' '));
  const scanned = withinLimits(scanGrid(text) ?? scan(text, { locate: (offset) => placeOf(text, offset) }));
  checkStepNumbers(text);
  const schedule = assemble(scanned, knownItems);
  if (schedule.length === 0) throw new InputError('The schedule is empty. Write operations like r1(A) w2(A) c1 c2.');
  return schedule;
}

/** Reads one transaction's own steps, which need not name it: `r(A) w(B)`. */
export function parseSteps(written: string, transaction: Transaction): Schedule {
  const text = prepare(written);
  return assemble(withinLimits(scan(text, { transaction, locate: (offset) => placeOf(text, offset) })), []);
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
