/**
 * Checks the package as its users get it, outside the checkout: the command, the demo, and the library with its types.
 *
 * Without an argument the tarball of `npm pack` is unpacked, and only the packages that it names as dependencies are
 * linked beside it from this checkout. That takes seconds. `--install` has npm install the tarball, and
 * `--install SPEC` something else, such as a git URL. That needs the registry, and may compile SQLite.
 */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PATIENCE_MS = 120_000;

const CONSUMER = `
import { analyze, type Analysis } from 'lockpoint';
const analysis: Analysis = analyze('r1(A) w2(A) w1(A)');
// @ts-expect-error: this would pass if the package had no types
const wrong: string = analysis.conflictSerializable;
console.log(JSON.stringify([analysis.edges, wrong]));
`;

const scratch = mkdtempSync(join(tmpdir(), 'lockpoint-package-'));
const [project, elsewhere] = ['project', 'some other folder'].map((name) => join(scratch, name));
const modules = join(project, 'node_modules');
const bin = join(modules, '.bin', 'lockpoint');
/** No setting of a real installation is passed on. */
const env = { PATH: process.env.PATH };

function run(program, args, options = {}) {
  return execFileSync(program, args, { cwd: project, encoding: 'utf8', stdio: ['pipe', 'pipe', 2], ...options });
}

function pack() {
  run('npm', ['pack', '--loglevel=error', `--pack-destination=${scratch}`], { cwd: ROOT });
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

function link(target, path) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

function unpack(tarball) {
  const folder = join(modules, 'lockpoint');
  mkdirSync(folder, { recursive: true });
  run('tar', ['-xzf', tarball, '--strip-components=1', '-C', folder]);
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  for (const name of Object.keys(manifest.dependencies)) link(join(ROOT, 'node_modules', name), join(modules, name));
  link(join(folder, manifest.bin.lockpoint), bin);
}

function checkLibrary() {
  writeFileSync(join(project, 'use.ts'), CONSUMER);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  run(process.execPath, [tsc, '--strict', '--module', 'nodenext', 'use.ts'], { stdio: [0, 2, 2] });
  assert.equal(run(process.execPath, ['use.js']).trim(), '[[["T1","T2"],["T2","T1"]],false]');
}

/** What the server loads only on demand is not reached by the demo, so every import is looked for. */
function checkImports() {
  const folder = join(modules, 'lockpoint');
  const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  for (const file of readdirSync(join(folder, 'dist'), { recursive: true }).filter((name) => name.endsWith('.js'))) {
    const source = readFileSync(join(folder, 'dist', file), 'utf8');
    for (const [, name] of source.matchAll(/(?:^import (?:.* from )?|\bimport\()['"]((?:@[\w-]+\/)?[\w-]+)['"/]/gm))
      assert.ok(name in dependencies, `dist/${file} imports ${name}, which is not among the dependencies.`);
  }
}

/** Signs in by a printed link, and follows plain links to a problem. */
async function visitDemo(signIn) {
  let cookie = '';
  async function get(address) {
    const response = await fetch(new URL(address, signIn), { headers: { cookie }, redirect: 'manual' });
    for (const line of response.headers.getSetCookie()) cookie += `${line.split(';')[0]}; `;
    if (response.status === 303) return get(response.headers.get('location'));
    assert.equal(response.status, 200, `${address} answered ${response.status}.`);
    return response.text();
  }
  const course = await get(signIn);
  const assignment = await get(/href="([^"]*\/assignments\/[^"]*)"/.exec(course)[1]);
  const problem = await get(/href="([^"]*\/problems\/[^"]*)"/.exec(assignment)[1]);
  assert.match(problem, /name="_ticket"/);
  const assets = problem.match(/(?<==")\/assets\/[^"]*/g);
  assert.ok(['.css', '.js'].every((ending) => assets.some((asset) => asset.endsWith(ending))));
  for (const asset of [...assets, '/healthz']) await get(asset);
}

async function checkDemo() {
  const options = { cwd: elsewhere, env, stdio: ['ignore', 'pipe', 2], timeout: PATIENCE_MS };
  const server = spawn(bin, ['serve', '--demo', '--port', '0'], options);
  const exited = once(server, 'exit');
  try {
    const { value } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    assert.match(value ?? '', /^student: http/);
    await visitDemo(value.slice('student: '.length));
  } finally {
    server.kill();
    await exited;
  }
  assert.equal(server.exitCode, 0);
}

try {
  for (const folder of [project, elsewhere]) mkdirSync(folder);
  const manifest = { private: true, type: 'module', allowScripts: { 'better-sqlite3': true } };
  writeFileSync(join(project, 'package.json'), JSON.stringify(manifest));
  const [flag, spec] = process.argv.slice(2);
  if (flag === '--install') run('npm', ['install', '--no-audit', '--no-fund', spec ?? pack()]);
  else unpack(pack());
  checkImports();
  checkLibrary();
  await checkDemo();
  console.log('The package works outside the checkout: the demo serves a problem, and the library has types.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
