/**
 * `npm run migration NAME` writes the next migration, for both databases, from how the schema has changed.
 * Without a name it only says whether one is needed.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { migrationSql, PROVIDERS, readSchema } from './schema.js';

const FOLDER = new URL('../prisma/migrations/', import.meta.url);
/** The schema as the last migration left it. */
const MIGRATED = new URL('migrated.prisma', FOLDER);

function stop(message, status) {
  console.error(message);
  process.exit(status);
}

const name = process.argv[2];
const before = existsSync(MIGRATED) ? readFileSync(MIGRATED, 'utf8') : undefined;
const after = readSchema();
const scripts = new Map();
for (const provider of PROVIDERS) scripts.set(provider, await migrationSql(provider, before, after));

if (![...scripts.values()].some((sql) => sql.includes(';'))) stop('The migrations match the schema.', 0);
if (name === undefined) stop('The schema has changed. Add a migration with "npm run migration NAME".', 1);
if (!/^[a-z][a-z\d-]*$/.test(name)) stop('Name the migration in small letters and hyphens, as in add-teams.', 2);

for (const [provider, sql] of scripts) {
  const folder = new URL(`${provider}/`, FOLDER);
  mkdirSync(folder, { recursive: true });
  const file = `${String(readdirSync(folder).length + 1).padStart(3, '0')}-${name}.sql`;
  writeFileSync(new URL(file, folder), sql);
  console.error(`Wrote prisma/migrations/${provider}/${file}.`);
}
writeFileSync(MIGRATED, after);
