import type { Command } from 'commander';

export function addRoster(program: Command): void {
  void program;
}
