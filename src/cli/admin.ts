/** Commands for whoever runs the installation. */
import type { Command } from 'commander';
import type { User } from '../course/people.ts';
import { InputError } from '../text/input-error.ts';
import { list, quote } from '../text/words.ts';
import { jsonFlag } from './flags.ts';
import { COMMAND_LINE, dataFlag, DEFAULT_FOLDER, withDatabase } from './installation.ts';
import { print } from './output.ts';

const USUAL_ADDRESS = 'http://127.0.0.1:3000';

function chooseAdmin(admins: readonly User[], handle: string | undefined): User {
  if (admins.length === 0)
    throw new InputError('There is no administrator yet. `lockpoint serve` prints the link that creates one.');
  const [found, ...more] = admins.filter(({ email, login }) => handle === undefined || [email, login].includes(handle));
  if (found && more.length === 0) return found;
  const names = admins.map(({ email, login, name }) => email ?? login ?? name);
  const cause = handle === undefined ? 'There are several administrators' : `${quote(handle)} is no administrator`;
  throw new InputError(`${cause}. Name ${list(names, 'or')}.`);
}

async function recover(account: string | undefined, flags: { data?: string; url?: string }): Promise<void> {
  const { handleOf } = await import('../course/details.ts');
  const { administrators } = await import('../store/accounts.ts');
  const { createLinks } = await import('../store/links.ts');
  const { addressOf } = await import('../web/pages/accounts/mail.ts');
  const url = (flags.url ?? (process.env.LOCKPOINT_URL?.trim() || USUAL_ADDRESS)).replace(/\/+$/, '');
  if (!/^https?:\/\/./.test(url))
    throw new InputError(`The address ${quote(url)} must start with https:// or http://.`);
  const links = await withDatabase(flags.data, (db) =>
    db.write(async (tx) => {
      const user = chooseAdmin(await administrators(tx), account && handleOf(account));
      return createLinks(tx, [{ user, purpose: 'recovery', via: 'command-line' }], new Date());
    }),
  );
  for (const link of links) {
    console.error(`This link lets ${link.user.name} in once, within an hour.`);
    await print(addressOf({ url }, link));
  }
}

interface NewCourseFlags {
  title: string;
  timeZone: string;
  instructor: string;
  instructorName?: string;
  data?: string;
  json?: boolean;
}

async function create(slug: string, flags: NewCourseFlags): Promise<void> {
  const { emailAddress, newCourseSchema, personName } = await import('../course/details.ts');
  const { createCourse } = await import('../store/courses.ts');
  const { openDatabase } = await import('../store/database.ts');
  const { appointInstructor } = await import('../store/enrol.ts');
  const { parseAgainst } = await import('../text/schema-faults.ts');
  const schema = newCourseSchema.extend({ instructor: emailAddress, instructorName: personName.optional() });
  const { instructor: email, instructorName, ...details } = parseAgainst(schema, { ...flags, slug });
  const db = await openDatabase({ folder: flags.data ?? DEFAULT_FOLDER, create: true });
  try {
    const now = new Date();
    await db.write(async (tx) => {
      const change = { course: await createCourse(tx, details), actor: COMMAND_LINE, now };
      await appointInstructor(tx, change, { name: instructorName ?? email, email, login: null });
    });
  } finally {
    await db.close();
  }
  const sentence = `Created ${details.slug} in ${details.timeZone}, with ${email} as its instructor.`;
  await print(flags.json ? JSON.stringify({ ...details, instructor: email }) : sentence);
}

export function addAdmin(program: Command): void {
  program
    .command('course')
    .description("manage the installation's courses")
    .command('create')
    .description('create a course, and the installation if there is none')
    .argument('<slug>', 'its short name, as in its address')
    .requiredOption('--title <text>', 'its title')
    .requiredOption('--time-zone <zone>', 'the zone of its deadlines, like America/New_York')
    .requiredOption('--instructor <email>', "its instructor's e-mail address")
    .option('--instructor-name <name>', 'their name, if they have no account yet')
    .addOption(dataFlag())
    .addOption(jsonFlag())
    .action(create);
  program
    .command('admin')
    .description("manage the installation's administrators")
    .command('recover')
    .description('print a link that lets a locked-out administrator in')
    .argument('[account]', 'their e-mail address or login, if there are several')
    .option('--url <address>', `where the server is reached (default: LOCKPOINT_URL, or else ${USUAL_ADDRESS})`)
    .addOption(dataFlag())
    .action(recover);
}
