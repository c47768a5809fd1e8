/** `npm run fixture` adds a release's database. Every later release must open it, in place or through a restore. */
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { restore } from '../../dist/store/restore.js';
import { factsOf, FIXTURES } from '../../scripts/fixture-facts.js';
import { createDatabase } from '../../scripts/postgres.js';
import { scratchFolder } from '../support/cli.ts';

describe.each(readdirSync(FIXTURES).filter((name) => name.endsWith('.db')))('the database %s', (name) => {
  const file = join(FIXTURES, name);
  const facts = JSON.parse(readFileSync(file.replace(/db$/, 'json'), 'utf8'));

  test('gives the same gradebook on SQLite', async () => {
    const folder = scratchFolder();
    copyFileSync(file, join(folder, 'lockpoint.db'));
    expect(await factsOf({ folder, url: '' })).toEqual(facts);
  });

  test('gives the same gradebook once it is restored into PostgreSQL', async () => {
    const place = { folder: scratchFolder(), url: await createDatabase(globalThis.POSTGRES_URL) };
    await restore({ ...place, file, replace: false, show: () => {} });
    expect(await factsOf(place)).toEqual(facts);
  });
});
