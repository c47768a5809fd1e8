/** Installs, generates and compiles. With --if-stale it skips each step whose inputs have not changed. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSchema, schemaFor } from './schema.js';
import { V8_FLAGS } from './v8-flags.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// The installation below runs the `prepare` script, which is this one again.
if (process.env.LOCKPOINT_INSTALLING) process.exit(0);
// npm would end with a link to a clone that it has deleted (npm/cli#6984).
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  console.error('npm cannot install globally from git. Leave out --global, or install the tarball of "npm pack".');
  process.exit(1);
}
const onlyIfStale = process.argv.includes('--if-stale');

/** Tools write to standard error, so that standard output is left to the product. */
function run(command, args, options = {}) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const path of paths) {
    const files = statSync(path).isDirectory()
      ? readdirSync(path, { recursive: true }).map((name) => join(path, name))
      : [path];
    for (const file of files.sort()) if (statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function step(title, inputs, folder, make) {
  const stamp = join(folder, '.built');
  const wanted = fingerprint(inputs);
  if (onlyIfStale && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error(title);
  rmSync(folder, { recursive: true, force: true });
  make();
  writeFileSync(stamp, wanted);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
// npm writes this file last, so it also tells a finished installation from a broken one.
const wanted = ['.package-lock.json', ...Object.keys({ ...dependencies, ...devDependencies })];
if (!wanted.every((name) => existsSync(join('node_modules', name)))) {
  console.error('Installing the dependencies…');
  // A global installation from git hands its settings down to us, and they would send these packages elsewhere.
  run('npm', ['ci', '--include=dev', '--global=false', '--prefix=.', '--no-audit', '--no-fund', '--loglevel=error'], {
    shell: process.platform === 'win32',
    env: { ...process.env, LOCKPOINT_INSTALLING: '1' },
  });
}

step('Generating the database client…', ['prisma/schema', 'package-lock.json'], 'src/store/generated', () => {
  // Prisma would download an engine that generating never runs, and closed networks refuse that.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  const generate = (schema) =>
    run(process.execPath, ['node_modules/prisma/build/index.js', 'generate', `--schema=${schema}`, '--no-hints'], {
      env,
    });
  generate('prisma/schema');
  const copy = 'src/store/generated/postgresql.prisma';
  writeFileSync(copy, schemaFor('postgresql', readSchema()).replace('../../src/store/generated/', './'));
  generate(copy);
});

step('Compiling…', ['src', 'tsconfig.json', 'package-lock.json'], 'dist', () => {
  // Types are checked by `npm run typecheck`.
  for (const project of ['.', 'src/web/browser'])
    run(process.execPath, [...V8_FLAGS, 'node_modules/typescript/bin/tsc', '--noCheck', '--project', project]);
  chmodSync('dist/cli/main.js', 0o755);
});
