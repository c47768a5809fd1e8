/** Rough sizes on paper, in millimetres, by which both formats lay a problem out. */
import type { Figure, TableFigure } from '../../kinds/figures.ts';
import { transactionsOf } from '../../schedule/operation.ts';
import { printInGrid } from '../../schedule/print.ts';
import { layOutGraph } from '../views/graph-drawing.ts';
import type { SheetProblem } from './sheet.ts';

export const TEXT_WIDTH = 175;
/** Of the drawings, which are laid out for a screen. */
export const PIXEL = 0.23;
export const CELL_PADDING = 4.3;
/** A figure with more rows than this may not fit on one page. */
export const PAGE_ROWS = 42;
const CHARACTER = 1.7;
/** An empty cell is there to be written in. */
const HANDWRITING = 16;

/** Any figure that is a table, as text. */
export function cellsOf(
  figure: Extract<Figure, { type: 'schedule' | 'table' }>,
): Pick<TableFigure, 'columns' | 'rows'> {
  if (figure.type === 'table') return figure;
  const { schedule, notes = [] } = figure;
  const transactions = transactionsOf(schedule);
  return {
    columns: ['Step', ...transactions, ...notes.map(({ heading }) => heading)],
    rows: schedule.map((operation, index) => [
      String(index + 1),
      ...transactions.map((each) => (each === operation.transaction ? printInGrid(operation) : '')),
      ...notes.map(({ texts }) => texts[index] ?? ''),
    ]),
  };
}

/** The width that each column's text would like. */
export function columnWidths({ columns, rows }: Pick<TableFigure, 'columns' | 'rows'>, toFillIn = false): number[] {
  return columns.map((heading, column) => {
    const cells = rows.map((row) => row[column] ?? '');
    const isBlank =
      toFillIn && cells.includes('') && cells.every((cell) => !/\(.*\)|^(?:commit|abort|begin)$/.test(cell));
    const lengths = [heading, ...cells].map((cell) => cell.replace(/[○●☐■\u2003]/g, 'xx').length);
    return CHARACTER * Math.max(isBlank ? HANDWRITING : 2, ...lengths) + 2;
  });
}

export function widthOf(figure: Figure, toFillIn = false): number {
  if (figure.type === 'graph') return layOutGraph(figure.nodes).width * PIXEL;
  if (figure.type === 'tree') return TEXT_WIDTH;
  return columnWidths(cellsOf(figure), toFillIn).reduce((sum, width) => sum + width + CELL_PADDING, 0);
}

export function rowsOf(figure: Figure): number {
  return figure.type === 'graph' || figure.type === 'tree' ? 9 : cellsOf(figure).rows.length + 2;
}

/** The width of the question's figures, if the room to answer fits beside them. */
export function standsBeside({ figures, spaces }: SheetProblem): number | undefined {
  const width = Math.max(40, ...figures.map((figure) => widthOf(figure)));
  const needs = spaces.map(({ figure, lines = 0 }) => (figure ? widthOf(figure, true) : lines > 1 ? 100 : 70));
  const heights = [
    figures.reduce((sum, figure) => sum + rowsOf(figure), 0),
    spaces.reduce((sum, { figure, lines = 0 }) => sum + 3 + (figure ? 1.3 * rowsOf(figure) : 1.5 * lines), 0),
  ];
  const fits = width + 8 + Math.max(...needs) <= TEXT_WIDTH && Math.max(...heights) <= PAGE_ROWS + 6;
  return figures.length > 0 && spaces.length > 0 && fits ? width : undefined;
}
