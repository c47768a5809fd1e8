import type { Inspection } from '../sets/yaml.ts';
import type { Rules } from '../solver/rules.ts';
import { readText } from './input.ts';

/** Reads one set from a file, or from standard input for `-`. `file` is its name in messages. */
export async function openSetFile(path: string, rules: Rules): Promise<{ file: string; inspection: Inspection }> {
  if (path !== '-')
    return { file: path, inspection: await (await import('../sets/files.ts')).inspectFile(path, rules) };
  const { SET_LIMITS } = await import('../sets/format.ts');
  const { inspectSet } = await import('../sets/yaml.ts');
  return { file: '<stdin>', inspection: inspectSet(await readText(path, SET_LIMITS.bytes), rules) };
}
