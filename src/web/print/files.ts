/** The files of one batch: each version and each key alone, and all together for a single print job. */
import { setImmediate } from 'node:timers/promises';
import { unique } from '../../text/lists.ts';
import { list, quote } from '../../text/words.ts';
import { asHtml } from './html.ts';
import { unprintable } from './latex-text.ts';
import { asLatex, type PaperSize } from './latex.ts';
import { sheetOf, type Sheet } from './sheet.ts';
import { dealVersions, type Batch } from './versions.ts';

export const FORMATS = ['html', 'latex'] as const;

export interface PrintJob extends Batch {
  format: (typeof FORMATS)[number];
  /** For LaTeX. HTML takes the printer's. */
  paper: PaperSize;
}

export interface Printed {
  /** Their text, by name. */
  files: Map<string, string>;
  warnings: string[];
}

export async function printSet(job: PrintJob, onProgress?: (done: number) => void): Promise<Printed> {
  const versions = await dealVersions(job, onProgress);
  const isHtml = job.format === 'html';
  const files = new Map<string, string>();
  const add = (name: string, sheets: readonly Sheet[]): unknown =>
    files.set(`${name}.${isHtml ? 'html' : 'tex'}`, isHtml ? asHtml(sheets) : asLatex(sheets, job.paper));
  for (const name of ['version', 'key']) {
    const sheets: Sheet[] = [];
    for (const version of versions) {
      await setImmediate();
      sheets.push(sheetOf(job.set, version, name === 'key'));
      add(`${name}-${String(version.number).padStart(2, '0')}`, sheets.slice(-1));
    }
    if (sheets.length > 1) add(`all-${name}s`, sheets);
  }

  const shared = unique(versions.flatMap(({ problems }) => problems.filter((each) => each.shared).map(({ id }) => id)));
  const warnings = shared.map(
    (id) => `Problem ${quote(id)} has so few variants that a printed one may be dealt online.`,
  );
  const missing = isHtml ? [] : unique([...files.values()].flatMap(unprintable));
  if (missing.length > 0)
    warnings.push(
      `pdfLaTeX has no ${list(missing.slice(0, 8), 'or')}, and prints a number in place of each. Use HTML, or LuaLaTeX with a font that has them.`,
    );
  return { files, warnings };
}
