/** The thread runs the built code, so this does too. */
import { writeForm } from '../../dist/kinds/fields/answer.js';
import { kindNamed, KINDS } from '../../dist/kinds/index.js';
import { problemsOf } from '../../dist/sets/problems.js';
import { Aside } from '../../dist/store/aside.js';
import { judge } from '../../dist/store/judge.js';
import { dealStored, openStored } from '../../dist/store/variants.js';
import { warmUp } from '../../dist/web/warm-up.js';

const aside = new Aside();

afterAll(() => aside.close());

function dealOf(kind, seed) {
  const set = { title: 'Set', problems: [{ id: 'p', kind }] };
  return { set, problem: problemsOf(set)[0], courseRules: { queue: 'skipping' }, seed };
}

test('each of many callers gets what it would have worked out itself, even after a task that fails', async () => {
  const deals = ['waits-for', 'place-locks', 'required-locks', 'value-trace'].map((kind) => dealOf(kind, kind));
  const dealt = await Promise.all(deals.map((deal) => aside.run('deal', deal)));
  expect(dealt).toEqual(deals.map(dealStored));
  const jobs = dealt.flatMap((stored, id) => {
    const variant = openStored(stored);
    const mistaken = kindNamed(stored.kind).misconceptions.flatMap((each) => variant.answerOf(each.id) ?? []);
    const forms = [{}, variant.key(), ...mistaken].map((answer) => writeForm(variant.question.fields, answer));
    return forms.map((form) => ({ stored: { ...stored, id }, form }));
  });
  const broken = { stored: { id: 9, kind: 'waits-for', problem: '{' }, form: {} };
  const [failed, ...results] = await Promise.all([broken, ...jobs].map((job) => aside.run('judge', job)));
  const plain = (judged) => ({ ...judged, faults: [...judged.faults] });
  expect(failed).toBeUndefined();
  expect(results.map(plain)).toEqual(jobs.map(judge).map(plain));
});

test('the warm-up gets through every kind, and stops when it is told to', async () => {
  let asked = 0;
  expect(await warmUp(aside, () => asked++ < KINDS.length)).toBe(KINDS.length);
});

test('a thread that ends leaves nobody waiting, and another takes its place', async () => {
  const deal = dealOf('waits-for', 'again');
  const closing = aside.close();
  expect(await aside.run('deal', deal)).toBeUndefined();
  await closing;
  expect(await aside.run('deal', deal)).toEqual(dealStored(deal));
});
