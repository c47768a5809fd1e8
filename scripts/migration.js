/** Writes the first migration from the schema. With --check it only says whether the two agree. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { migrationSql, readSchema } from './schema.js';

const file = new URL('../prisma/migrations/sqlite/001-first.sql', import.meta.url);
const sql = await migrationSql(undefined, readSchema());

if (!process.argv.includes('--check')) {
  mkdirSync(new URL('.', file), { recursive: true });
  writeFileSync(file, sql);
} else if (readFileSync(file, 'utf8') !== sql) {
  console.error('The migrations do not match the schema. Run "npm run migration".');
  process.exitCode = 1;
}
