/** What a kind's module provides. `defineKind` turns it into the `Kind` that the rest of Lockpoint uses. */
import type { z } from 'zod';
import type { RuleName, Rules } from '../solver/rules.ts';
import type { Field } from './fields/field.ts';
import type { Figure, Frame } from './figures.ts';
import type { Part } from './marks.ts';
import type { Random } from './random.ts';
import type { Difficulty } from './schemas.ts';

export interface Ruled {
  rules: Rules;
}

/** The solver with one thing changed. */
export interface Misconception<Problem, Answer> {
  /** One idea has one id and one title, in whichever kinds it shows. */
  id: string;
  /** For the class report: "Reverses the edges". */
  title: string;
  /** Past easy, the generator looks for variants on which every main misconception loses marks. */
  main: boolean;
  /** The principle that was missed. It is shown while attempts remain, so it must not tell the answer. */
  hint: string;
  /** What its holder answers. Undefined where it cannot show: under the other verdict, or where a rule makes it right. */
  solve(problem: Problem): Answer | undefined;
  /** For kinds with many answers of one sort. Without it, an answer matches if it is the one from `solve`. */
  matches?(problem: Problem, answer: Partial<Answer>): boolean;
  /** What went wrong, in the problem's own terms. It is asked only of an answer that matches. */
  explain(problem: Problem, answer: Partial<Answer>): string;
}

export interface Asked<Answer> {
  /** Paragraphs of plain text. */
  statement: string[];
  /** Every rule that the answer could depend on. Each is stated in a sentence. */
  rules: RuleName[];
  /** Further sentences for that list: what is assumed here, and no rule decides. */
  conventions?: string[];
  figures: Figure[];
  fields: { [Name in keyof Answer]?: Field };
}

export interface Dealing<Options> {
  random: Random;
  difficulty: Difficulty;
  options: Options;
  rules: Rules;
}

export interface KindDefinition<Problem extends Ruled, Answer, Options, Fixed> {
  id: string;
  title: string;
  /** One sentence on what the student does. */
  summary: string;

  /** Between stored JSON and the problem. It is all that grading needs. */
  problem: z.ZodType<Problem>;
  /** Refuses, with an `InputError`, a problem that a person wrote and that cannot be asked. */
  check?(problem: Problem): void;

  /** For the generator: a strict object whose keys are all optional and described. */
  options: z.ZodType<Options> & z.ZodObject;
  /**
   * Draws what must be balanced over variants, such as the verdict, and returns a function that makes one try at it.
   * Tries are repeated, so one may give up with undefined. Options that plainly contradict get an `InputError`.
   */
  generator(dealing: Dealing<Options>): () => Problem | undefined;
  /** An author's own problem. It is meant if any of the keys in `by` is given. */
  fixed: { by: string[]; options: z.ZodType<Fixed> & z.ZodObject; problem(options: Fixed, rules: Rules): Problem };

  ask(problem: Problem): Asked<Answer>;
  /** One answer that earns full marks. */
  solve(problem: Problem): Answer;
  /** Why an answer that fits its fields still cannot be graded, by field. Such an answer costs no attempt. */
  refuse?(problem: Problem, answer: Partial<Answer>): [field: keyof Answer & string, why: string] | undefined;
  /** Any value may be missing, at any depth, and then earns nothing. */
  mark(problem: Problem, answer: Partial<Answer>): Part[];
  misconceptions: Misconception<Problem, Answer>[];
  /** A field so detailed that agreeing on it alone shows a misconception, whatever else is answered. */
  telling?: keyof Answer & string;
  /** The worked solution, with the student's answer laid over it if there is one. */
  replay(problem: Problem, answer?: Partial<Answer>): Frame[];
  /** Counts that say how much work a variant is, such as steps and waits. */
  work(problem: Problem): Record<string, number>;
}
