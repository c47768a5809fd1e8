/**
 * Code runs several times slower until V8 has seen it often, and a quiet server may first meet the solver when a whole
 * class opens an exam. So a new server deals, shows and grades some problems for nobody. Nothing is stored.
 */
import { writeForm } from '../kinds/fields/answer.ts';
import { KINDS } from '../kinds/index.ts';
import { problemsOf } from '../sets/problems.ts';
import type { Aside } from '../store/aside.ts';
import { openStored } from '../store/variants.ts';
import { range } from '../text/lists.ts';
import { renderPage } from './templates.ts';
import { questionView } from './views/question.ts';

const ROUNDS = 40;

/** Ends early once `goesOn` is false. Returns how many problems it got through. */
export async function warmUp(aside: Aside, goesOn: () => boolean): Promise<number> {
  const problems = problemsOf({ title: '', problems: KINDS.map(({ id }) => ({ id, kind: id })) });
  let done = 0;
  for (const problem of range(ROUNDS).flatMap(() => problems)) {
    const dealt = goesOn() && (await aside.run('deal', { set: {}, problem, courseRules: {}, seed: `warm-up ${done}` }));
    if (!dealt) break;
    const variant = openStored(dealt);
    const { question } = variant;
    renderPage('assignment', {}, { problems });
    renderPage('problem', {}, { links: problems, form: {}, question: questionView(question, { form: {} }) });
    if (await aside.run('judge', { stored: { id: 0, ...dealt }, form: writeForm(question.fields, variant.key()) }))
      done++;
  }
  return done;
}
