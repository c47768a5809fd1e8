/** Staff paste any schedule, see every analysis of it, and make it a problem. Only that last step stores anything. */
import { z } from 'zod';
import type { FormValues } from '../../../kinds/fields/field.ts';
import { listOf, someRules, textCodec, transactionText, treeText } from '../../../kinds/schemas.ts';
import { parseSchedule } from '../../../schedule/parse.ts';
import { printSchedule } from '../../../schedule/print.ts';
import { slug } from '../../../sets/format.ts';
import type { Setup } from '../../../solver/locking/lock-manager.ts';
import { RULE_NAMES } from '../../../solver/rules.ts';
import { findWorkingCopy, workingCopiesOf, type WorkingCopy, type Written } from '../../../store/set-drafts.ts';
import { checkAgainst } from '../../../text/schema-faults.ts';
import { quote } from '../../../text/words.ts';
import { readInputs } from '../../input.ts';
import { COURSE, coursePath } from '../../paths.ts';
import { HttpError, page, redirect, type Page, type Reply } from '../../reply.ts';
import { get, post, type CourseVisit, type Route } from '../../route.ts';
import { asQuery, nameAt, readControls, writeControls } from './control-values.ts';
import { controlsView, type Messages } from './control-view.ts';
import { controlsOf, type Control } from './controls.ts';
import { rulesWithin, setTitle } from './draft.ts';
import { offersFor, type Offers } from './offers.ts';
import { fitsFigures, workbenchView } from './workbench-view.ts';
import { freshSlug, itemPath, save, withNew } from './working-copy.ts';

/** Servers and proxies refuse addresses that are much longer. */
const LONGEST_ADDRESS = 4_000;
/** The longest schedule that is read, percent-encoded. */
const WORKBENCH_BYTES = 1_000_000;
const EXAMPLE = 'r1(A) r2(B) w2(A) w1(B) c1 c2';

const benchSchema = z.strictObject({
  schedule: textCodec((text) => parseSchedule(text), printSchedule).describe(
    'As on your slides: on one line, like r1(A) w2(A) c1 c2, or as a grid with a column for each transaction.',
  ),
  priority: listOf(transactionText)
    .optional()
    .describe(
      'For wait-die and wound-wait: every transaction, highest first. By default the one that starts earlier is higher.',
    ),
  initial: z
    .record(z.string(), z.int())
    .optional()
    .describe('For writes with arithmetic: what each item starts with, like A: 10, B: 10.'),
  tree: treeText.optional().describe('For locks on a hierarchy, written like db(t1(r1 r2) t2).'),
  rules: someRules.optional().describe('Conventions that differ from those of the course.'),
});

interface Bench {
  controls: Control[];
  form: FormValues;
  messages: Messages;
  read?: { setup: Setup; given: Written; offers: Offers };
}

function benchOf({ course }: CourseVisit, form: FormValues): Bench {
  const controls = controlsOf(benchSchema, rulesWithin(course.rules));
  const written = readControls(controls, form);
  const result = checkAgainst(benchSchema, written);
  if ('faults' in result) {
    const faults = form.schedule ? result.faults : [];
    return {
      controls,
      form,
      messages: new Map(faults.map(({ path, message }) => [nameAt(controls, form, path) ?? '', message])),
    };
  }
  const { schedule, priority } = result.value;
  const rules = rulesWithin(course.rules, written);
  const given = { ...written, schedule: printSchedule(schedule) };
  const offers = fitsFigures(schedule) ? offersFor({ schedule, rules }, given) : { taken: [], refused: [] };
  return { controls, form, messages: new Map(), read: { setup: { schedule, rules, priority }, given, offers } };
}

function pathOf({ course }: CourseVisit): string {
  return `${coursePath(course)}/workbench`;
}

/** The draft that was saved last comes first, since that is the one being written. */
async function targetsOf({ db, course }: CourseVisit): Promise<object[]> {
  const savedAt = ({ draft }: WorkingCopy): number => draft?.savedAt.getTime() ?? 0;
  return (await workingCopiesOf(db.read, course))
    .sort((a, b) => savedAt(b) - savedAt(a))
    .map((copy, index) => ({
      slug: copy.slug,
      title: setTitle(copy),
      chosen: index === 0 && copy.draft !== undefined,
    }));
}

async function benchPage(visit: CourseVisit, { controls, form, messages, read }: Bench): Promise<Page> {
  const [schedule, ...more] = controlsView(controls, form, messages);
  const data = {
    href: pathOf(visit),
    example: `${pathOf(visit)}?${asQuery({ schedule: [EXAMPLE] })}`,
    schedule: [schedule],
    more,
    showsMore: Object.keys(readControls(controls.slice(1), form)).length > 0,
    result: read && {
      ...workbenchView(read.setup, read.offers.taken, form.replay?.[0]),
      offers: read.offers,
      targets: await targetsOf(visit),
      analysed: [...new URLSearchParams(asQuery(writeControls(controls, read.given)))].map(([name, value]) => ({
        name,
        value,
      })),
    },
  };
  return page('authoring/workbench', 'Workbench', data, { status: messages.size > 0 ? 422 : 200 });
}

/** The address of an analysis can be kept and shared, unless the schedule is too long for one. */
function analyse(visit: CourseVisit): Promise<Reply> | Reply {
  const { schedule = [''], replay, ...rest } = visit.form;
  const settings = Object.fromEntries(
    Object.entries(rest).filter(([name]) => /^(priority|initial|tree|rules\.)/.test(name)),
  );
  const address = `${pathOf(visit)}?${asQuery({ schedule, ...settings, replay })}`;
  if (address.length > LONGEST_ADDRESS || !schedule[0])
    return benchPage(visit, benchOf(visit, { ...visit.form, schedule }));
  return redirect(address + (replay ? '#replay' : ''));
}

async function makeProblem(visit: CourseVisit): Promise<Reply> {
  const { db, course, form } = visit;
  const { offer: name, set: target } = readInputs(form, z.object({ offer: z.string(), set: slug.optional() }));
  const { read } = benchOf(visit, form);
  const offer = read?.offers.taken.find((each) => each.name === name);
  if (!read || !offer) throw new HttpError(400, 'This schedule cannot be asked in that way. Analyse it again.');
  return db.write(async (tx) => {
    const copy = (target === undefined ? undefined : await findWorkingCopy(tx, course, target)) ?? {
      slug: await freshSlug(tx, course, 'from-the-workbench'),
      set: { title: 'From the workbench', problems: [] },
      draft: undefined,
      published: undefined,
    };
    // The problem keeps the answer that the workbench showed, whatever rules its set has.
    const inherited = rulesWithin(course.rules, copy.set);
    const rules = RULE_NAMES.filter((rule) => read.setup.rules[rule] !== inherited[rule])
      .filter((rule) => offer.variant.question.rules.includes(rule))
      .map((rule) => [rule, read.setup.rules[rule]] as const);
    const item = {
      kind: offer.kind.id,
      ...offer.options,
      ...(rules.length > 0 && { rules: Object.fromEntries(rules) }),
    };
    const { set, place } = await withNew(tx, copy, item);
    await save(tx, visit, copy, set, `Added ${quote(offer.kind.title)} from the workbench.`);
    return redirect(itemPath(course, copy, place), `The problem is added to the draft of ${quote(setTitle(copy))}.`);
  });
}

export const workbenchRoutes: Route[] = [
  get(`${COURSE}/workbench`, 'ta', (visit) => benchPage(visit, benchOf(visit, visit.query))),
  post(`${COURSE}/workbench`, 'ta', analyse, { bytes: WORKBENCH_BYTES }),
  post(`${COURSE}/workbench/problem`, 'ta', makeProblem),
];
