import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export const NO_POSTGRES = 'No PostgreSQL server was found. Install one, or name its "bin" folder in POSTGRES_BIN.';

const DEBIAN = '/usr/lib/postgresql';
const program = (folder, name) => join(folder, process.platform === 'win32' ? `${name}.exe` : name);

/** A package of clients alone may have `initdb` too. */
const hasServer = (folder) => ['initdb', 'pg_ctl', 'postgres'].every((name) => existsSync(program(folder, name)));

/** The folder of PostgreSQL's programs, if there is one. Debian keeps them off the PATH, in a folder for each version. */
export function findPostgres({ POSTGRES_BIN, PATH = '' } = process.env, versionsIn = DEBIAN) {
  if (POSTGRES_BIN && !hasServer(POSTGRES_BIN))
    throw new Error(`POSTGRES_BIN is ${POSTGRES_BIN}, which does not hold initdb, pg_ctl and postgres.`);
  const newestFirst = existsSync(versionsIn) ? readdirSync(versionsIn).sort((a, b) => b - a) : [];
  const installed = [...PATH.split(delimiter), ...newestFirst.map((version) => join(versionsIn, version, 'bin'))];
  const folder = POSTGRES_BIN || installed.find(hasServer);
  return folder && dirname(realpathSync(program(folder, 'pg_ctl')));
}
