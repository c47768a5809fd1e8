import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { destination, pino } from 'pino';
import { ROLES } from '../course/people.ts';
import { createDemo, demoToken } from '../demo/demo.ts';
import { openDatabase } from '../store/database.ts';
import { InputError } from '../text/input-error.ts';
import { createApp } from './app.ts';
import { firstRunLink } from './pages/accounts/first-run.ts';
import { startSendingScores } from './pages/lti/background.ts';
import { readSettings } from './settings.ts';

export interface ServerOptions {
  folder: string;
  host: string;
  port: number;
  demo: boolean;
  openPractice: boolean;
}

const CAUSES: Readonly<Partial<Record<string, string>>> = {
  EADDRINUSE: 'the port is in use. Choose another with --port',
  EACCES: 'this user may not use that port. Choose another with --port',
  EADDRNOTAVAIL: 'this machine has no such address. Check --host',
  ENOTFOUND: 'there is no such host. Check --host',
  EAI_AGAIN: 'there is no such host. Check --host',
};

/** Returns the address at which a browser on this machine finds the server. */
async function listen(server: Server, { host, port }: ServerOptions): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause === undefined ? error : new InputError(`Cannot listen on ${host}:${port}: ${cause}.`);
  }
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `http://${name}:${(server.address() as AddressInfo).port}`;
}

/** Serves until a signal asks it to stop, and then finishes the requests in hand. */
export async function runServer(options: ServerOptions): Promise<void> {
  const { folder, demo, openPractice } = options;
  const settings = readSettings(process.env);
  const db = await openDatabase({ folder, create: true });
  try {
    if (demo) await createDemo(db, new Date());
    const log = pino(destination({ fd: 2, sync: true }));
    const server = createServer();
    const address = await listen(server, options);
    const url = settings.LOCKPOINT_URL?.replace(/\/+$/, '') ?? address;
    const site = { db, log, settings, url, demo, openPractice, clock: () => new Date() };
    server.on('request', createApp(site));
    const stopSending = startSendingScores(site);
    const setUp = demo ? undefined : await firstRunLink(site);
    console.error(`Lockpoint is at ${address}, with its data in ${folder}. Stop it with Ctrl+C.`);
    if (setUp) console.log(`Create the administrator: ${setUp}`);
    if (demo) for (const role of ROLES) console.log(`${role}: ${url}/demo/${role}/${demoToken(db, role)}`);
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    await Promise.all([once(server.close(), 'close'), stopSending()]);
  } finally {
    await db.close();
  }
}
