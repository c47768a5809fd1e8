import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findPostgres } from '../scripts/find-postgres.js';
import { scratchFolder } from './support/cli.ts';

const SERVER = ['initdb', 'pg_ctl', 'postgres'];

function folderOf(programs, folder = scratchFolder()) {
  mkdirSync(folder, { recursive: true });
  for (const name of programs) writeFileSync(join(folder, process.platform === 'win32' ? `${name}.exe` : name), '');
  return realpathSync(folder);
}

test('the setting comes first, then the PATH, then the newest of the versions that Debian keeps', () => {
  const [named, onPath, versions] = [folderOf(SERVER), folderOf(SERVER), scratchFolder()];
  const [, newest] = ['9.6', '18', '15'].map((version) => folderOf(SERVER, join(versions, version, 'bin')));
  expect(findPostgres({ POSTGRES_BIN: named, PATH: onPath }, versions)).toBe(named);
  expect(findPostgres({ PATH: [scratchFolder(), onPath].join(delimiter) }, versions)).toBe(onPath);
  expect(findPostgres({ PATH: scratchFolder() }, versions)).toBe(newest);
});

test('the clients alone are no server', () => {
  const clients = folderOf(['psql', 'initdb', 'pg_ctl']);
  expect(findPostgres({ PATH: clients }, join(clients, 'absent'))).toBeUndefined();
  expect(() => findPostgres({ POSTGRES_BIN: clients })).toThrow(`POSTGRES_BIN is ${clients}, which does not hold`);
});
