/** A real PostgreSQL in a temporary folder, on loopback, for the tests and the benchmarks. */
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { findPostgres, NO_POSTGRES } from './find-postgres.js';

/** PostgreSQL will not run as root. */
const NOBODY = { uid: 65534, gid: 65534 };

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Makes an empty database on the server at `serverUrl`, and returns its address. */
export async function createDatabase(serverUrl) {
  const name = `lockpoint_${randomBytes(6).toString('hex')}`;
  const client = new pg.Client(serverUrl);
  await client.connect();
  await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
  return new URL(name, serverUrl).href;
}

/** `durable: false` skips the flushes to disk, which only a power cut could tell. */
export async function startPostgres({ durable = true } = {}) {
  const bin = findPostgres();
  if (!bin) throw new Error(NO_POSTGRES);
  const folder = mkdtempSync(join(tmpdir(), 'lockpoint-postgres-'));
  const user = process.getuid?.() === 0 ? NOBODY : {};
  if (user === NOBODY) chownSync(folder, user.uid, user.gid);
  const run = (tool, ...args) =>
    promisify(execFile)(join(bin, tool), ['-D', 'data', ...args], { ...user, cwd: folder });

  const [port, password] = [await freePort(), randomBytes(12).toString('hex')];
  writeFileSync(join(folder, 'password'), password, { mode: 0o644 });
  await run(
    'initdb',
    '-U',
    'postgres',
    '--pwfile=password',
    '-A',
    'password',
    '-E',
    'UTF8',
    '--no-locale',
    '--no-sync',
  );
  const settings = `port = ${port}
    listen_addresses = '127.0.0.1'
    unix_socket_directories = ''
    max_connections = 400
    fsync = ${durable}`;
  writeFileSync(join(folder, 'data', 'postgresql.auto.conf'), settings);
  const start = () => run('pg_ctl', 'start', '-w', '-l', 'log');
  await start();
  return {
    url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    start,
    /** The mode `immediate` is a crash: the next start must recover from the log. */
    stop: (mode) => run('pg_ctl', 'stop', '-w', '-m', mode),
    async remove() {
      await run('pg_ctl', 'stop', '-w', '-m', 'immediate').catch(() => undefined);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
