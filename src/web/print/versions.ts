/** Deals the numbered versions of a set. Version 3 of a batch is the same however many are printed, in either format. */
import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { kindNamed } from '../../kinds/index.ts';
import type { Variant } from '../../kinds/variant.ts';
import { optionsOf, type ProblemSet } from '../../sets/format.ts';
import { dealProblem, entriesOf, isForPaper, problemsOf, promptsOf, type SetProblem } from '../../sets/problems.ts';
import type { Rules } from '../../solver/rules.ts';
import { InputError } from '../../text/input-error.ts';
import { range } from '../../text/lists.ts';
import { quote } from '../../text/words.ts';

export interface Batch {
  set: ProblemSet;
  courseRules: Partial<Rules>;
  versions: number;
  /** The same seed deals the same versions. */
  seed: string;
}

export interface PrintedProblem {
  id: string;
  title: string;
  points: number;
  prompts: string[];
  variant: Variant;
  /** It is generated, but has so few variants that this one may also be dealt online. */
  shared: boolean;
}

export interface Version {
  number: number;
  /** Made from its problems, so that a sheet and its key have the same. */
  code: string;
  problems: PrintedProblem[];
}

/** How often a problem is dealt again because an earlier version has it. */
const REDEALS = 3;

function dealOne(batch: Batch, number: number, problem: SetProblem, seen: Set<string>): PrintedProblem {
  const { id, title, points, item } = problem;
  for (let redeal = 0; ; redeal++) {
    // The draws from a pool share one shuffle, so that they differ.
    const seedFor = (purpose: string): string =>
      `paper ${batch.seed} ${number} ${purpose} ${purpose.startsWith('pool') ? 0 : redeal}`;
    const { entryId, variant } = dealProblem({ ...batch, problem, seedFor, onPaper: true });
    const isFixed = entriesOf(item).some(
      (entry) => entry.id === entryId && kindNamed(entry.kind).isFixed(optionsOf(entry)),
    );
    const shared = !isFixed && !isForPaper(variant);
    const json = JSON.stringify(variant.toJson());
    if (seen.has(json) && !shared && redeal < REDEALS) continue;
    seen.add(json);
    return { id, title, points, prompts: promptsOf(problem, entryId), variant, shared };
  }
}

export async function dealVersions(batch: Batch, onProgress?: (done: number) => void): Promise<Version[]> {
  const seen = new Set<string>();
  const versions: Version[] = [];
  for (const index of range(batch.versions)) {
    const problems: PrintedProblem[] = [];
    for (const problem of problemsOf(batch.set)) {
      // A server goes on taking answers meanwhile.
      await setImmediate();
      try {
        problems.push(dealOne(batch, index + 1, problem, seen));
      } catch (error) {
        throw error instanceof InputError ? new InputError(`Problem ${quote(problem.id)}: ${error.message}`) : error;
      }
    }
    const content = JSON.stringify(problems.map(({ variant }) => variant.toJson()));
    const code = createHash('sha256').update(`${batch.seed} ${content}`).digest('hex').slice(0, 4).toUpperCase();
    versions.push({ number: index + 1, code, problems });
    onProgress?.(index + 1);
  }
  return versions;
}
