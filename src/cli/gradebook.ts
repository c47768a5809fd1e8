import { writeFile } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { fileError } from '../text/file-error.ts';
import { courseFlag, dataFlag, withCourse, type CourseFlags } from './installation.ts';

async function exportGradebook({ out, ...flags }: CourseFlags & { out?: string }): Promise<void> {
  const { loadGradebook } = await import('../store/results.ts');
  const { gradebookTable, writeCsv } = await import('../lms/csv.ts');
  const csv = writeCsv(gradebookTable(await withCourse(flags, (db, course) => loadGradebook(db, course, new Date()))));
  if (out === undefined) process.stdout.write(csv.replace(/^\ufeff/, ''));
  else
    await writeFile(out, csv).catch((error: unknown) => {
      throw fileError('write', out, error);
    });
}

export function addGradebook(program: Command): void {
  program
    .command('gradebook')
    .description("export a course's scores")
    .addOption(courseFlag())
    .addOption(dataFlag())
    .addOption(new Option('--format <format>', 'the kind of file').choices(['csv']).default('csv'))
    .option('--out <file>', 'write to this file instead of standard output')
    .action(exportGradebook);
}
