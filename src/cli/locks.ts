import type { Command } from 'commander';

export function addLocks(program: Command): void {
  program.command('locks');
}
