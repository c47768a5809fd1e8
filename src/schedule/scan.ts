import { InputError, type Place } from '../text/input-error.ts';
import { quote } from '../text/words.ts';
import { parseExpression } from './expression.ts';
import { readTransaction, transactionNumbered } from './fold.ts';
import { LIMITS } from './limits.ts';
import type { Operation, Transaction } from './operation.ts';
import { verbOf, type Verb } from './verbs.ts';

export interface Scanned {
  operation: Operation;
  /** Where it stands in the scanned text. */
  start: number;
  end: number;
  /** Found only when needed, since few schedules have a fault. */
  place: () => Place;
}

export interface ScanContext {
  /** The transaction of operations that name none, as in a cell of a grid. */
  transaction?: Transaction;
  locate: (offset: number) => Place;
}

const SEPARATORS = /(?:(?<=^|\n)[ \t]*\d+[.):](?!\d)|[\s,;.*•→⟶⇒➔<>⟨⟩"“”[\]()-]|=>)*/y;
const LABEL = /t(?:x|xn|ransaction)?[ _]*(\d{1,20})(?:[ \t]*[:=.]|(?=[\s,;]))/iy;
const WORD = /[a-z]+(?:[-_] ?[a-z]+)*(?: (?:lock|item)(?= *[([\d]))?/iy;
const NUMBER = /[ _^]*(?:(\d{1,20})(?!\d)|t[ _]*(\d{1,20})(?![ \t]*[:=\d]))/iy;
const OPENING = / *[([]/y;
const NAME = /^[\p{L}\d][\p{L}\p{M}\d_.'-]*$/u;
const ASSIGNMENT = /:=|<-|←|=/;

function match(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The index of the bracket that closes the one before `from`. */
function closingBracket(text: string, from: number): number {
  let depth = 1;
  for (let at = from; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === '(' || text[at] === '[') depth++;
    else if ((text[at] === ')' || text[at] === ']') && --depth === 0) return at;
  }
  return -1;
}

function itemName(written: string): string {
  const name = written.trim().replace(/_ +/g, '_');
  if (name.length > LIMITS.nameLength) throw new InputError(`Names are limited to ${LIMITS.nameLength} characters.`);
  if (NAME.test(name)) return name;
  throw new InputError(`${quote(written)} is not the name of an item. Use letters and digits, as in A or page7.`);
}

function build(verb: Verb, written: string, owner: Transaction | undefined, brackets: string): Operation {
  if (verb.type === 'ambiguous') throw new InputError(`${quote(written)} has two meanings. Write ${verb.mend}.`);
  const wanted = verb.type === 'copy' ? 2 : ['begin', 'commit', 'abort'].includes(verb.type) ? 0 : 1;
  const parts = brackets.trim() === '' ? [] : brackets.split(/,(?!\d+ *$)|(?<=^[^=←<]*),/);
  let transaction = owner;
  if (parts.length === wanted + 1 && (owner === undefined || /^\s*t/i.test(parts[0] ?? ''))) {
    const named = readTransaction(parts[0] ?? '');
    if (named !== undefined && (owner === undefined || named === owner)) {
      transaction = named;
      parts.shift();
    }
  }
  if (parts.length !== wanted) {
    const need = ['no item, as in c1', 'exactly one item, as in r1(A)', 'two items, as in copy1(A,B)'][wanted] ?? '';
    throw new InputError(`${quote(written)} takes ${need}.`);
  }
  if (transaction === undefined) {
    throw new InputError(
      `${quote(written)} does not say which transaction does it. Add the number, as in r1(A) or c1.`,
    );
  }
  const [first = '', second = ''] = parts;
  switch (verb.type) {
    case 'begin':
    case 'commit':
    case 'abort':
      return { type: verb.type, transaction };
    case 'copy':
      return { type: 'copy', transaction, source: itemName(first), item: itemName(second) };
    case 'lock':
      return { type: 'lock', transaction, item: itemName(first), mode: verb.mode };
    case 'write': {
      const sign = ASSIGNMENT.exec(first);
      if (!sign) return { type: 'write', transaction, item: itemName(first) };
      const value = parseExpression(first.slice(sign.index + sign[0].length), itemName);
      return { type: 'write', transaction, item: itemName(first.slice(0, sign.index)), value };
    }
    default:
      return { type: verb.type, transaction, item: itemName(first) };
  }
}

function unreadable(text: string, start: number): InputError {
  const written = /^[^\s,;]*/.exec(text.slice(start, start + 60))?.[0] ?? '';
  return new InputError(
    `Cannot read ${quote(written)}. Write operations like r1(A), w2(B), S1(A), X2(B), U1(A), c1 or a2.`,
  );
}

interface Read {
  operation: Operation;
  end: number;
}

function readOperation(text: string, start: number, label: Transaction | undefined): Read {
  let word = match(WORD, text, start)?.[0] ?? '';
  // In `rT1(A)` the T belongs to the transaction.
  if (/t$/i.test(word) && !verbOf(word.replace(' ', ''))) word = word.slice(0, -1);
  const verb = verbOf(word.replace(' ', ''));
  if (!verb) throw unreadable(text, start);
  let end = start + word.length;
  const number = match(NUMBER, text, end);
  // After `T1: commit`, a following `T2` starts the next operation.
  const digits = number?.[1] ?? (label === undefined ? number?.[2] : undefined);
  if (number && digits !== undefined) end += number[0].length;
  let brackets = '';
  const opening = match(OPENING, text, end);
  if (opening) {
    const from = end + opening[0].length;
    const closing = closingBracket(text, from);
    if (closing === -1) throw new InputError(`The bracket after ${quote(text.slice(start, end))} is not closed.`);
    brackets = text.slice(from, closing);
    end = closing + 1;
  }
  const owner = digits === undefined ? label : transactionNumbered(digits);
  return { operation: build(verb, text.slice(start, end), owner, brackets), end };
}

/** Reads operations written one after another. `text` is already folded. */
export function scan(text: string, context: ScanContext): Scanned[] {
  const scanned: Scanned[] = [];
  let label = context.transaction;
  // A label binds the operation after it; a cell's transaction binds the whole cell.
  let bound = label !== undefined;
  let at = 0;
  for (;;) {
    at += match(SEPARATORS, text, at)?.[0].length ?? 0;
    if (at >= text.length) return scanned;
    const start = at;
    const place = (): Place => context.locate(start);
    const labelled = context.transaction === undefined ? match(LABEL, text, at) : null;
    if (labelled) {
      label = transactionNumbered(labelled[1] ?? '');
      bound = true;
      at += labelled[0].length;
      continue;
    }
    try {
      if (scanned.length === LIMITS.operations) throw tooManyOperations();
      const { operation, end } = readOperation(text, start, label);
      if (bound && operation.transaction !== label) {
        const written = quote(text.slice(start, end));
        throw new InputError(`${written} belongs to ${operation.transaction} but is listed under ${label ?? ''}.`);
      }
      bound = context.transaction !== undefined;
      if (operation.transaction !== label) label = undefined;
      scanned.push({ operation, start, end, place });
      at = end;
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, place()) : error;
    }
  }
}

export function tooManyOperations(place?: Place): InputError {
  return new InputError(`A schedule is limited to ${LIMITS.operations} operations.`, place);
}
