import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BIN } from './cli.ts';

const running = new Set();

afterAll(() => running.forEach((child) => child.kill('SIGKILL')));

/** Starts the built `lockpoint serve` on a free port, and waits until its output matches `ready`. */
export async function startServer(args, { ready = /Lockpoint is at \S+,/, env = {} } = {}) {
  const child = spawn(process.execPath, [BIN, 'serve', '--port', '0', ...args], { env: { ...process.env, ...env } });
  running.add(child);
  const output = { stdout: '', stderr: '' };
  const exited = once(child, 'exit').finally(() => running.delete(child));
  await new Promise((resolve, reject) => {
    for (const stream of ['stdout', 'stderr']) {
      child[stream].on('data', (chunk) => {
        output[stream] += chunk;
        if (ready.test(output.stdout + output.stderr) && /Lockpoint is at/.test(output.stderr)) resolve();
      });
    }
    exited.then(() => reject(new Error(`The server stopped: ${output.stderr}`)));
  });
  return {
    output,
    pid: child.pid,
    url: /Lockpoint is at (\S+),/.exec(output.stderr)[1],
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

export async function startDemo(folder) {
  const server = await startServer(['--demo', '--data', folder], { ready: /^instructor: \S+\n/m });
  return {
    ...server,
    links: Object.fromEntries(
      server.output.stdout
        .trim()
        .split('\n')
        .map((line) => line.split(': ')),
    ),
  };
}
