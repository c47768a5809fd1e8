import { InputError } from '../text/input-error.ts';
import { groupBy, sure } from '../text/lists.ts';
import { splitCells, type Cell } from './cells.ts';
import { readTransaction } from './fold.ts';
import type { Transaction } from './operation.ts';
import { scan, type Scanned } from './scan.ts';

interface Entry {
  transaction: Transaction;
  cell: Cell;
}

/** Step numbers, clock times, rulers and the words that head them. */
const MARGIN = /^(?:(?:t|step|time)?[ _]*\d+[.):]?|time\W*|steps?|t|no\.?|transactions?|operations?|[-:=+_. ·…↓→]*)$/i;

function scanCell({ transaction, cell }: Entry): Scanned[] {
  return scan(cell.text, { transaction, locate: cell.locate });
}

function holdsOperations(cell: Cell): boolean {
  return !MARGIN.test(cell.text);
}

function looksLikeOperation(cell: Cell): boolean {
  return /[a-z\d] ?[([][^)\]]*[)\]]/i.test(cell.text) && /^\W*[a-z_-]+ ?\d* ?[([]/i.test(cell.text);
}

function unclearOrder(first: Entry, second: Entry): InputError {
  return new InputError(
    `${first.transaction} and ${second.transaction} act at the same time here, so their order cannot be told. ` +
      'Give each its own time step, or write the schedule on one line, as in r1(A) w2(A).',
    second.cell.locate(0),
  );
}

function overlap(a: Cell, b: Cell): boolean {
  return a.from < b.to && b.from < a.to;
}

function byColumns(header: readonly Entry[], rows: readonly Cell[][]): Scanned[] {
  return rows.flatMap((row) => {
    const entries = row.filter(holdsOperations).map((cell) => {
      const [column, other] = header.filter((heading) => overlap(heading.cell, cell));
      if (!column || other) {
        throw new InputError(
          'This does not stand under exactly one transaction. Move it into its column.',
          cell.locate(0),
        );
      }
      return { transaction: column.transaction, cell };
    });
    if (entries[0] && entries[1]) throw unclearOrder(entries[0], entries[1]);
    return entries.flatMap(scanCell);
  });
}

function byRows(rows: readonly Entry[][]): Scanned[] {
  const filled = rows.filter((row) => row.length > 0);
  const written = filled.flat();
  // A transaction that heads several lines makes them a list of steps, not a grid.
  if (groupBy(filled, (row) => sure(row[0]).transaction).size < filled.length) return written.flatMap(scanCell);
  const inTime = written.toSorted((a, b) => a.cell.from - b.cell.from);
  const clash = inTime.findIndex((entry, index) => index > 0 && overlap(sure(inTime[index - 1]).cell, entry.cell));
  if (clash === -1) return inTime.flatMap(scanCell);
  const listed = written.flatMap(scanCell);
  if (listed.length === filled.length && inTime.every(({ cell }) => overlap(cell, sure(inTime[0]).cell))) return listed;
  throw unclearOrder(sure(inTime[clash - 1]), sure(inTime[clash]));
}

function readCells(rows: readonly Cell[][], label: RegExp): Scanned[] | undefined {
  const heading = (cell: Cell): Entry[] => {
    const transaction = label.test(cell.text) ? readTransaction(cell.text.replace(/ *[:=]$/, '')) : undefined;
    return transaction === undefined ? [] : [{ transaction, cell }];
  };
  const first = rows.findIndex((row) => row.some((cell) => heading(cell).length > 0));
  // Whatever stands above is a title, unless it is part of the schedule.
  if (first === -1 || rows.slice(0, first).flat().some(looksLikeOperation)) return undefined;
  const top = sure(rows[first]);
  const header = top.flatMap(heading);
  const below = rows.slice(first + 1);
  const headedBelow = below.some((row) => row.flatMap(heading).length > 0);
  if (!headedBelow && !top.some(looksLikeOperation)) return byColumns(header, below);
  if (header.length > 1 && !top.some(looksLikeOperation)) {
    throw new InputError(
      'Both the rows and the columns are headed by transactions, so time could run either way. Number the time steps 1, 2, 3.',
      sure(header[0]).cell.locate(0),
    );
  }
  const lines: Entry[][] = [];
  for (const row of [top, ...below]) {
    const cells = row.filter((cell) => heading(cell).length > 0 || holdsOperations(cell));
    if (cells.length === 0) continue;
    const [owner] = heading(sure(cells[0]));
    if (!owner || cells.slice(1).some((cell) => /\bT[ _]*\d+ *(?::|$)/.test(cell.text))) return undefined;
    lines.push(cells.slice(1).map((cell) => ({ transaction: owner.transaction, cell })));
  }
  return byRows(lines);
}

/** Reads a time grid, with a row or a column for each transaction. Gives nothing if the text is not one. */
export function scanGrid(text: string): Scanned[] | undefined {
  if (!text.trim().includes('\n') || !/(?<![a-z])t(?:x|xn|ransaction)?[ _]*\d/i.test(text)) return undefined;
  // Beside T1 and T2, a small t1 and t2 are points in time.
  const label = /\bT[a-zA-Z]*[ _]*\d/.test(text) ? /^T/ : /^t/;
  for (const rows of splitCells(text)) {
    const scanned = readCells(rows, label);
    if (scanned) return scanned;
  }
  return undefined;
}
