import type { Command } from 'commander';
import { wholeNumber } from './flags.ts';
import { dataFlag, DEFAULT_FOLDER, DEMO_FOLDER } from './installation.ts';

interface Flags {
  data?: string;
  port: number;
  host: string;
  demo?: boolean;
  openPractice?: boolean;
}

async function serve({ data, demo = false, openPractice = false, ...flags }: Flags): Promise<void> {
  const { runServer } = await import('../web/server.ts');
  await runServer({ ...flags, demo, openPractice, folder: data ?? (demo ? DEMO_FOLDER : DEFAULT_FOLDER) });
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the web server')
    .addOption(dataFlag())
    .option('--port <n>', 'the port; 0 takes any free one', wholeNumber(0, 65_535), 3000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--demo', 'serve a demo course, and print a sign-in link for each role')
    .option('--open-practice', 'let visitors without an account practise')
    .action(serve);
}
