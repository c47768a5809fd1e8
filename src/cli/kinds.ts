import type { Command } from 'commander';
import { jsonFlag } from './flags.ts';
import { print, table } from './output.ts';

export function addKinds(program: Command): void {
  program
    .command('kinds')
    .description('list the kinds of problem')
    .addOption(jsonFlag())
    .action(async ({ json }: { json?: boolean }) => {
      const { KINDS } = await import('../kinds/index.ts');
      if (json) await print(JSON.stringify(KINDS.map(({ id, title, summary }) => ({ id, title, summary }))));
      else await print(table([['Kind', 'The student is asked to'], ...KINDS.map(({ id, summary }) => [id, summary])]));
    });
}
