import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import type { Gradebook } from '../course/gradebook.ts';
import { handlesOf } from '../course/roster.ts';
import type { Download } from '../lms/download.ts';
import type { Format } from '../lms/exports.ts';
import type { Pairing } from '../lms/fill.ts';
import { fileError } from '../text/file-error.ts';
import { InputError } from '../text/input-error.ts';
import { list, quote, suggest } from '../text/words.ts';
import { splitSetting } from './flags.ts';
import { courseFlag, dataFlag, withCourse, type CourseFlags } from './installation.ts';
import { progress } from './progress.ts';
import { readTableFile } from './table-file.ts';

const FORMATS = ['csv', 'xlsx', 'canvas', 'moodle', 'blackboard', 'brightspace'] as const satisfies Format[];

interface Flags extends CourseFlags {
  format?: Format;
  fill?: string;
  column?: string[];
  submissions?: boolean;
  student?: string;
  assignment?: string;
  out?: string;
}

type Piece = string | Uint8Array;

/** Our own byte-order mark is for Excel, so it stays out of a pipe. */
async function write(pieces: Iterable<Piece> | AsyncIterable<Piece>, out: string | undefined): Promise<void> {
  async function* unmarked(): AsyncGenerator<Piece> {
    for await (const piece of pieces) yield typeof piece === 'string' ? piece.replace(/^\ufeff/, '') : piece;
  }
  if (out === undefined || out === '-') return pipeline(unmarked(), process.stdout, { end: false });
  await pipeline(pieces, createWriteStream(out)).catch((error: unknown) => {
    throw fileError('write', out, error);
  });
}

async function gradebookFor(flags: Flags): Promise<Gradebook> {
  const { loadGradebook } = await import('../store/results.ts');
  return withCourse(flags, (db, course) => loadGradebook(db, course, new Date(), progress('Scoring students')));
}

async function exportScores(flags: Flags): Promise<void> {
  const { format = 'csv', out } = flags;
  if (format === 'xlsx' && out === undefined && process.stdout.isTTY)
    throw new InputError('A workbook cannot be shown here. Name a file with --out.');
  const { exportAs } = await import('../lms/exports.ts');
  const { leftOutOf } = await import('../lms/platforms.ts');
  const book = await gradebookFor(flags);
  await write([(await exportAs(format, book)).body], out);
  if (format === 'csv' || format === 'xlsx') return;
  const { names, why } = leftOutOf(
    format,
    book.rows.map(({ member }) => member),
  );
  if (names.length > 0) console.error(`${why}, so these are left out: ${list(names)}.`);
}

function noSuchAssignment(slug: string, known: readonly string[]): InputError {
  const mend = known.length > 0 ? suggest(slug, known) : 'The course has none.';
  return new InputError(`There is no assignment ${quote(slug)}. ${mend}`);
}

function chosenColumns(settings: readonly string[], book: Gradebook, { columns }: Download): Pairing {
  const slugs = book.columns.map(({ assignment }) => assignment.slug);
  const chosen = new Map<string, number | null>();
  for (const setting of settings) {
    const [slug, name] = splitSetting(setting, '--column deadlocks="Homework 5"');
    if (!slugs.includes(slug)) throw noSuchAssignment(slug, slugs);
    const [column, another] = columns.filter(({ title, heading }) => title === name || heading === name);
    if (another) throw new InputError(`Several columns are called ${quote(name)}. Give the whole heading.`);
    if (!column && name !== '')
      throw new InputError(
        `There is no column ${quote(name)}. ${suggest(
          name,
          columns.map(({ title }) => title),
        )}`,
      );
    if (column && [...chosen.values()].includes(column.index))
      throw new InputError(`The column ${quote(name)} can take only one assignment.`);
    chosen.set(slug, column?.index ?? null);
  }
  return chosen;
}

async function fill(file: string, flags: Flags): Promise<void> {
  const { readDownload } = await import('../lms/download.ts');
  const { fillDownload, pairColumns } = await import('../lms/fill.ts');
  const download = readDownload(await readTableFile(file));
  const book = await gradebookFor(flags);
  const pairing = pairColumns(book.columns, download, chosenColumns(flags.column ?? [], book, download));
  const { bytes, summary, findings } = fillDownload(book, download, pairing);
  await write([bytes], flags.out);
  console.error(summary);
  for (const { heading, items } of findings) console.error([`${heading}:`, ...items].join('\n  '));
  const unpaired = [...pairing].find(([, index]) => index === null)?.[0];
  const free = download.columns.find(({ index }) => ![...pairing.values()].includes(index));
  if (unpaired && free) console.error(`To pair an assignment with a column: --column '${unpaired}=${free.title}'`);
}

async function exportSubmissions(flags: Flags): Promise<void> {
  const { submissionsCsv } = await import('../lms/submissions.ts');
  const { assignmentsOf } = await import('../store/assignments.ts');
  const { membersOf } = await import('../store/members.ts');
  await withCourse(flags, async (db, course) => {
    const all = await assignmentsOf(db.read, course);
    const assignments = all.filter(({ slug }) => slug === (flags.assignment ?? slug));
    if (flags.assignment !== undefined && assignments.length === 0)
      throw noSuchAssignment(
        flags.assignment,
        all.map(({ slug }) => slug),
      );
    const who = flags.student;
    const student = (await membersOf(db.read, course)).find(
      ({ role, user, studentId }) =>
        role === 'student' && who && (studentId === who || handlesOf(user).includes(who.toLowerCase())),
    );
    if (who !== undefined && !student) throw new InputError(`No student has the e-mail, login or id ${quote(who)}.`);
    await write(
      submissionsCsv(db, { course, assignments, student, show: progress('Writing sets of answers') }, new Date()),
      flags.out,
    );
  });
}

function run(flags: Flags): Promise<void> {
  if (flags.column && flags.fill === undefined) throw new InputError('--column goes with --fill.');
  if ((flags.student ?? flags.assignment) !== undefined && !flags.submissions)
    throw new InputError('--student and --assignment go with --submissions.');
  if (flags.fill !== undefined && flags.format === 'xlsx')
    throw new InputError('A filled file keeps the format that it came in. Leave out --format.');
  if (flags.submissions) return exportSubmissions(flags);
  return flags.fill === undefined ? exportScores(flags) : fill(flags.fill, flags);
}

export function addGradebook(program: Command): void {
  program
    .command('gradebook')
    .description("export a course's scores or submissions, or fill in a platform's gradebook")
    .addOption(courseFlag())
    .addOption(dataFlag())
    .addOption(new Option('--format <format>', 'the kind of file (default: csv)').choices(FORMATS))
    .option('--fill <file>', "fill in the platform's own gradebook download, and list what did not match")
    .option(
      '--column <assignment=title>',
      'with --fill: the column for an assignment whose title differs; repeatable',
      (setting, earlier: string[] | undefined) => [...(earlier ?? []), setting],
    )
    .addOption(new Option('--submissions', 'export every answer as CSV, for an appeal').conflicts(['fill', 'format']))
    .option('--student <who>', 'with --submissions: only this e-mail, login or student ID')
    .option('--assignment <slug>', 'with --submissions: only this assignment')
    .option('--out <file>', 'write to this file instead of standard output')
    .action(run);
}
