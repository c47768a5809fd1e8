import type { Command } from 'commander';

export function addPrint(program: Command): void {
  void program;
}
