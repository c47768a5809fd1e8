/** Sets as files. A set goes by its file's name. */
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Rules } from '../solver/rules.ts';
import { decodeText } from '../text/decode.ts';
import { fileError } from '../text/file-error.ts';
import { InputError } from '../text/input-error.ts';
import { SET_LIMITS, type ProblemSet } from './format.ts';
import { readSet } from './yaml.ts';

export interface NamedSet {
  slug: string;
  set: ProblemSet;
}

export function slugFrom(name: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ['set'];
  return words.join('-').slice(0, 60).replace(/-$/, '');
}

/** The file itself, or a folder's YAML files in the order of their names. */
export async function setFilesAt(path: string): Promise<string[]> {
  try {
    if (!(await stat(path)).isDirectory()) return [path];
    const names = (await readdir(path)).filter((name) => /^[^.].*\.ya?ml$/i.test(name));
    if (names.length === 0) throw new InputError(`${path} has no .yaml files.`);
    return names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).map((name) => join(path, name));
  } catch (error) {
    throw fileError('read', path, error);
  }
}

async function textOf(file: string): Promise<string> {
  try {
    if ((await stat(file)).size > SET_LIMITS.bytes)
      throw new InputError(`A set is limited to ${SET_LIMITS.bytes} bytes.`);
    return decodeText(await readFile(file));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}:1: ${error.message}`) : fileError('read', file, error);
  }
}

/** All of the sets, or else an error with every fault as `file:line`. */
export async function readSets(path: string, courseRules: Partial<Rules> = {}): Promise<NamedSet[]> {
  const sets: NamedSet[] = [];
  const faults: string[] = [];
  for (const file of await setFilesAt(path)) {
    const slug = slugFrom(basename(file).replace(/\.[^.]*$/, ''));
    const result = readSet(await textOf(file), courseRules);
    if (sets.some((other) => other.slug === slug))
      faults.push(`${file}:1: Another file also gives the name "${slug}". Rename one of them.`);
    if ('set' in result) sets.push({ slug, set: result.set });
    else faults.push(...result.faults.map(({ line, message }) => `${file}:${line}: ${message}`));
  }
  if (faults.length > 0) throw new InputError(`The sets have faults.\n${faults.join('\n')}`);
  return sets;
}
