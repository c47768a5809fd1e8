import { Option, type Command } from 'commander';
import type { Options } from '../kinds/define-kind.ts';
import type { Rules } from '../solver/rules.ts';
import { ruleFlag, splitSetting } from './flags.ts';

export interface DealFlags {
  difficulty?: string;
  option?: Options;
  rule: Rules;
}

/** Numbers, booleans and lists are written as in JSON. Anything else is text. */
function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function withDealFlags(command: Command): Command {
  const option = new Option('--option <name=value>', "set one of the kind's options, as a set would; repeatable");
  return command
    .option('--difficulty <level>', 'easy, medium or hard (default: medium)')
    .addOption(
      option.argParser((text, options: Options | undefined) => {
        const [name, value] = splitSetting(text, '--option transactions=4');
        return { ...options, [name]: valueOf(value) };
      }),
    )
    .addOption(ruleFlag());
}

export function optionsFrom({ difficulty, option }: DealFlags): Options {
  return difficulty === undefined ? { ...option } : { ...option, difficulty };
}
