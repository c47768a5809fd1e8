/** Practice without limit. A problem is dealt afresh from the number in its address, so nothing is stored but the outcome. */
import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { describeMisconception } from '../../course/statistics.ts';
import { suggestPractice, type Outcome } from '../../course/suggest-practice.ts';
import type { Kind } from '../../kinds/define-kind.ts';
import { writeForm } from '../../kinds/fields/answer.ts';
import type { FormValues } from '../../kinds/fields/field.ts';
import { TOPICS } from '../../kinds/index.ts';
import { DIFFICULTIES, type Difficulty } from '../../kinds/schemas.ts';
import type { Variant } from '../../kinds/variant.ts';
import { DEFAULT_RULES } from '../../solver/rules.ts';
import { assignmentsOf } from '../../store/assignments.ts';
import { isGradedFor, practiceOutcomes, recordPractice } from '../../store/practice.ts';
import { resultsOf } from '../../store/results.ts';
import { showPercent } from '../../text/show-score.ts';
import { capitalize } from '../../text/words.ts';
import { answerPart, readParam, rowId } from '../input.ts';
import { COURSE, coursePath } from '../paths.ts';
import { HttpError, notFound, page, redirect, type Page, type Reply } from '../reply.ts';
import { get, post, type CourseVisit, type Route, type Visit } from '../route.ts';
import { questionView, solutionView, toneOf } from '../views/question.ts';

type AnyVisit = Visit | CourseVisit;

const PRACTISABLE = TOPICS.flatMap(({ kinds }) => kinds);

function baseOf(visit: AnyVisit): string {
  if ('course' in visit) return `${coursePath(visit.course)}/practice`;
  return visit.site.openPractice ? '/practice' : notFound();
}

/** Graded answers count too, once their scores may be seen. */
async function outcomesOf(visit: CourseVisit): Promise<Outcome[]> {
  const results = await resultsOf(visit.db, visit, await assignmentsOf(visit.db.read, visit.course));
  const graded = results
    .filter(({ terms }) => terms.showsScores)
    .flatMap(({ work }) => work.rounds)
    .flatMap(({ kind, attempts }) => attempts.map((attempt) => ({ ...attempt, kind, at: attempt.submittedAt })));
  return [...graded, ...(await practiceOutcomes(visit.db.read, visit.member))];
}

async function suggestionsFor(visit: AnyVisit): Promise<object[]> {
  const all = 'course' in visit ? suggestPractice(await outcomesOf(visit)) : [];
  const views = all.flatMap(({ kind: id, missed, of, misconception }) => {
    const kind = PRACTISABLE.find((each) => each.id === id);
    const lesson = misconception && describeMisconception(misconception, id).lesson;
    return kind
      ? [{ title: kind.title, href: `${baseOf(visit)}/${id}/${missed >= 3 ? 'easy' : 'medium'}`, missed, of, lesson }]
      : [];
  });
  return views.slice(0, 3);
}

function levelsOf(base: string, kind: Kind): object[] {
  return DIFFICULTIES.map((level) => ({ level, label: capitalize(level), href: `${base}/${kind.id}/${level}` }));
}

async function showKinds(visit: AnyVisit): Promise<Reply> {
  const base = baseOf(visit);
  const topics = TOPICS.map(({ title, kinds }) => ({
    title,
    kinds: kinds.map((kind) => ({ title: kind.title, summary: kind.summary, levels: levelsOf(base, kind) })),
  }));
  return page('practice', 'Practice', { topics, suggestions: await suggestionsFor(visit) });
}

interface Choice {
  kind: Kind;
  difficulty: Difficulty;
  /** The address that deals another. */
  href: string;
}

function choiceOf(visit: AnyVisit): Choice {
  const kind = PRACTISABLE.find(({ id }) => id === visit.params.kind) ?? notFound();
  const difficulty = readParam(visit.params.difficulty, z.enum(DIFFICULTIES));
  return { kind, difficulty, href: `${baseOf(visit)}/${kind.id}/${difficulty}` };
}

/** Undefined where chance gives the very problem that this student is graded on. */
async function deal(visit: AnyVisit, { kind, difficulty }: Choice, number: number): Promise<Variant | undefined> {
  const rules = { ...DEFAULT_RULES, ...('course' in visit && visit.course.rules) };
  const variant = kind.deal(visit.db.sign('practice', number), { difficulty }, rules);
  return 'member' in visit && (await isGradedFor(visit.db.read, visit.member, variant)) ? undefined : variant;
}

async function dealAnother(visit: AnyVisit): Promise<Reply> {
  const choice = choiceOf(visit);
  for (let tries = 0; tries < 20; tries++) {
    const number = randomInt(1, 1e9);
    if (await deal(visit, choice, number)) return redirect(`${choice.href}/${number}`);
  }
  throw new HttpError(409, 'Every variant at this level is one that you are graded on. Choose another level.');
}

interface Practising extends Choice {
  number: number;
  variant: Variant;
}

async function practising(visit: AnyVisit): Promise<Practising> {
  const choice = choiceOf(visit);
  const number = readParam(visit.params.number, rowId);
  const variant = await deal(visit, choice, number);
  if (!variant)
    throw new HttpError(409, 'This variant is one that you are graded on. Choose another from the Practice page.');
  return { ...choice, number, variant };
}

function practicePage(visit: AnyVisit, { kind, difficulty, href, number }: Practising, data: object): Page {
  const base = baseOf(visit);
  const common = { difficulty, levels: levelsOf(base, kind), another: href, href: `${href}/${number}` };
  return page('practice-problem', kind.title, { ...common, ...data }, { crumbs: [{ label: 'Practice', href: base }] });
}

async function showProblem(visit: AnyVisit): Promise<Reply> {
  const problem = await practising(visit);
  return practicePage(visit, problem, { question: questionView(problem.variant.question, { form: {} }) });
}

function asQuery(form: FormValues): string {
  const pairs = Object.entries(form).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  return new URLSearchParams(pairs.filter(([, value]) => value !== '')).toString();
}

async function takeAnswer(visit: AnyVisit): Promise<Reply> {
  const problem = await practising(visit);
  const { variant, number, href } = problem;
  const form = answerPart(visit.form);
  const { answer, faults } = variant.readForm(form);
  if (faults.size > 0) {
    const notice = { tone: 'bad', text: 'Part of your answer could not be read: see the message beside it.' } as const;
    return {
      ...practicePage(visit, problem, { question: questionView(variant.question, { form, faults }) }),
      notice,
      status: 422,
    };
  }
  if ('member' in visit) {
    const key = { memberId: visit.member.id, kind: variant.kind, number: String(number) };
    const grade = variant.grade(answer);
    await visit.db.write((tx) => recordPractice(tx, key, grade, visit.now));
  }
  return redirect(`${href}/${number}/solution?${asQuery(writeForm(variant.question.fields, answer))}&_answered`);
}

async function showSolution(visit: AnyVisit): Promise<Reply> {
  const problem = await practising(visit);
  const { variant } = problem;
  const reading = variant.readForm(answerPart(visit.query));
  const answer = visit.query._answered && reading.faults.size === 0 ? reading.answer : undefined;
  const score = answer && variant.score(answer);
  return practicePage(visit, problem, {
    question: questionView(variant.question),
    result: score && { tone: toneOf(score), percent: showPercent(score), right: score.equals(1) },
    solution: solutionView(variant, answer),
    suggestion: (await suggestionsFor(visit))[0],
  });
}

function routesAt(base: string, access: 'anyone' | 'student'): Route[] {
  const problem = `${base}/:kind/:difficulty/:number`;
  return [
    get(base, access, showKinds),
    get(`${base}/:kind/:difficulty`, access, dealAnother),
    get(problem, access, showProblem),
    post(problem, access, takeAnswer),
    get(`${problem}/solution`, access, showSolution),
  ];
}

export const practiceRoutes: Route[] = [
  ...routesAt(`${COURSE}/practice`, 'student'),
  ...routesAt('/practice', 'anyone'),
];
