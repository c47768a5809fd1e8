/** What needs no server: dealing, `analyze --lines`, and the worst that a typed answer can cost. */
import { spawnSync } from 'node:child_process';
import { writeForm } from '../dist/kinds/fields/answer.js';
import { slotsOf } from '../dist/kinds/fields/slots.js';
import { KINDS } from '../dist/kinds/index.js';
import { Random } from '../dist/kinds/random.js';
import { dealProblem, problemsOf } from '../dist/sets/problems.js';
import { range } from '../dist/text/lists.js';
import { median, millisecondsOf, percentile } from './support/figures.js';
import { BIN } from './support/processes.js';

const DEALS = 500;
const WARM_UP = 50;
const SCHEDULES = 100_000;

export function dealing() {
  const dealP99MsByKind = {};
  for (const { id } of KINDS) {
    const set = { title: id, problems: [{ id, kind: id }] };
    const deal = { set, problem: problemsOf(set)[0], courseRules: {} };
    const times = range(WARM_UP + DEALS).map((seed) =>
      millisecondsOf(() => dealProblem({ ...deal, seedFor: (purpose) => `${seed} ${purpose}` })),
    );
    dealP99MsByKind[id] = percentile(times.slice(WARM_UP), 99);
  }
  return { dealP99Ms: Math.max(...Object.values(dealP99MsByKind)), dealP99MsByKind };
}

/** Three transactions of 2 to 4 operations each, the last of which is mostly a commit. */
function randomSchedule(random) {
  const waiting = [1, 2, 3].map((number) => {
    const access = () => `${random.pick(['r', 'w'])}${number}(${random.pick(['A', 'B', 'C'])})`;
    return [...range(random.int(1, 3)).map(access), random.chance(0.8) ? `c${number}` : access()];
  });
  const turns = random.shuffle(waiting.flatMap((operations) => operations.map(() => operations)));
  return turns.map((operations) => operations.shift()).join(' ');
}

/** The whole command, from its start to its exit. */
export function analyze() {
  const random = new Random('schedules');
  const canonical = range(SCHEDULES)
    .map(() => randomSchedule(random))
    .join('\n');
  function run(input) {
    const { status, stdout } = spawnSync(process.execPath, [BIN, 'analyze', '-', '--lines', '--json'], {
      input,
      maxBuffer: 1 << 28,
    });
    if (status !== 0 || stdout.length < SCHEDULES * 100) throw new Error('The command analyze failed.');
  }
  const perSecond = (input) => (SCHEDULES * 1000) / median(range(3).map(() => millisecondsOf(() => run(input))));
  // Canonical notation has a short cut, so another spelling is measured too.
  return {
    analyzePerSecond: perSecond(canonical),
    analyzeRespeltPerSecond: perSecond(canonical.toUpperCase().replaceAll(' ', ', ')),
  };
}

/** Long texts and long lists: just within the limits and far past them, well formed and not. */
function hardValues([right = ''] = [], random) {
  const item = /\((\w+)\)/.exec(right)?.[1] ?? 'A';
  const operations = (amount, verbs, transactions) =>
    range(amount)
      .map(() => `${random.pick(verbs)}${random.int(1, transactions)}(${item})`)
      .join(' ');
  const schedules = [20, 40, 60, 100, 200, 2_000].flatMap((amount) =>
    [3, 8, 100].flatMap((count) => [
      operations(amount, ['r', 'w'], count),
      `${operations(amount, ['S', 'X', 'U'], count)} ${right}`,
    ]),
  );
  const repeated = [' ', '(', '1', 'r', 'T1:', '| ', '\n', '\t', '# ', 'a-', '\\', 'T1 ', 'é'].flatMap((piece) =>
    [2_000, 99_000].map((length) => `r1${piece.repeat(length / piece.length)}x`),
  );
  const own = right.split(/\s+/);
  const reordered = range(20).map(() =>
    random.shuffle([...own, ...own.filter((step) => /^[SXU]/.test(step))]).join(' '),
  );
  const lists = [() => right, (at) => `T${at}`, (at) => `T1-T${at}`].map((valueAt) => range(15_000).map(valueAt));
  return [...[...schedules, ...repeated, ...reordered].map((text) => [text]), ...lists];
}

export function answers() {
  const random = new Random('answers');
  const times = KINDS.flatMap((kind) =>
    range(4).map((seed) => kind.deal(String(seed), { difficulty: 'hard' })),
  ).flatMap((variant) => {
    const { fields } = variant.question;
    const key = writeForm(fields, variant.key());
    const slots = Object.entries(fields).flatMap(([name, field]) => slotsOf(name, field));
    const oneOfEach = new Map(slots.map(({ name, input }) => [input.type, name]));
    return [...oneOfEach.values()].flatMap((name) =>
      hardValues(key[name], random).map((values) =>
        millisecondsOf(() => {
          const { answer, faults } = variant.readForm({ ...key, [name]: values });
          if (faults.size > 0) return;
          variant.grade(answer);
          variant.replay(answer);
        }),
      ),
    );
  });
  return { worstAnswerMs: Math.max(...times) };
}
