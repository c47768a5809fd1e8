/** The files that the gradebook is exported as. */
import type { Gradebook } from '../course/gradebook.ts';
import { gradebookTable, writeCsv } from './csv.ts';
import { platformTable, type PlatformId } from './platforms.ts';

export type Format = 'csv' | 'xlsx' | PlatformId;

export const CSV_TYPE = 'text/csv; charset=utf-8';
const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export function fileNameOf(format: Format): string {
  return format === 'csv' || format === 'xlsx' ? `gradebook.${format}` : `gradebook-${format}.csv`;
}

export async function exportAs(format: Format, book: Gradebook): Promise<{ type: string; body: string | Uint8Array }> {
  if (format !== 'xlsx')
    return { type: CSV_TYPE, body: writeCsv(format === 'csv' ? gradebookTable(book) : platformTable(format, book)) };
  const { writeXlsx } = await import('./workbook.ts');
  return { type: XLSX_TYPE, body: await writeXlsx('Gradebook', gradebookTable(book)) };
}
