#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../text/input-error.ts';
import { addAdmin } from './admin.ts';
import { addAnalyze } from './analyze.ts';
import { addBackup } from './backup.ts';
import { addCheck } from './check.ts';
import { addFairness } from './fairness.ts';
import { addGenerate } from './generate.ts';
import { addGrade } from './grade.ts';
import { addGradebook } from './gradebook.ts';
import { addKinds } from './kinds.ts';
import { addLocks } from './locks.ts';
import { addPrint } from './print.ts';
import { addRoster } from './roster.ts';
import { addServe } from './serve.ts';
import { addSets } from './sets.ts';
import { addSimulate } from './simulate.ts';

const program = new Command('lockpoint')
  .description('Auto-graded exercises for the locking unit of a database course.')
  .exitOverride();

const commands = [
  addAnalyze,
  addSimulate,
  addLocks,
  addKinds,
  addGenerate,
  addGrade,
  addFairness,
  addCheck,
  addPrint,
  addServe,
  addSets,
  addRoster,
  addGradebook,
  addBackup,
  addAdmin,
];
for (const add of commands) add(program);

// A reader such as `head` may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`lockpoint: Cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(`lockpoint: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
