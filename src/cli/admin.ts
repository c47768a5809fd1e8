import type { Command } from 'commander';

export function addAdmin(program: Command): void {
  void program;
}
