/** Graded, durable submissions a second, over what a bare route does with the same requests. */
import { fileURLToPath } from 'node:url';
import { clientFor, isGraded } from './support/client.js';
import { newPlace, readyClass, withDatabase } from './support/course.js';
import { median } from './support/figures.js';
import { startProcess, startServer } from './support/processes.js';

const BARE = fileURLToPath(new URL('bare-server.js', import.meta.url));
const CLIENTS = 50;
const EACH_ROUND = 100;
/** The first only warms up. The two servers take turns, so that a busy moment falls on both. */
const ROUNDS = 6;

async function perSecond({ address }, students, round) {
  const started = performance.now();
  await Promise.all(
    students.map(async ({ cookie, answers }) => {
      const client = clientFor(cookie);
      for (let at = round * EACH_ROUND; at < (round + 1) * EACH_ROUND; at++) {
        const reply = await client.send(address + answers[at].path, answers[at].body);
        if (!isGraded(reply)) throw new Error(`A submission was not graded: status ${reply.status}.`);
      }
      client.close();
    }),
  );
  return (CLIENTS * EACH_ROUND * 1000) / (performance.now() - started);
}

/** Each client starts in another week, so that every round has the same mix of kinds. */
function staggered(student, index) {
  const { answers } = student;
  const from = answers.findIndex(({ variantId }) => variantId === answers[index * 5].variantId);
  return { ...student, answers: [...answers.slice(from), ...answers.slice(0, from)] };
}

export async function submit({ postgresUrl }) {
  const [place, barePlace] = [await newPlace(postgresUrl), await newPlace(postgresUrl)];
  const students = (await readyClass(place, { students: CLIENTS, assignments: 50, problems: 6, stock: 40 })).map(
    staggered,
  );
  await withDatabase(barePlace, async () => {});
  const [ours, bare] = [
    await startServer(place),
    await startProcess([process.execPath, BARE, barePlace.folder], barePlace),
  ];
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push({ ours: await perSecond(ours, students, round), bare: await perSecond(bare, students, round) });
  await Promise.all([ours.stop('SIGKILL'), bare.stop('SIGKILL')]);
  const stored = await withDatabase(place, (db) => db.read.submission.count());
  if (stored !== ROUNDS * CLIENTS * EACH_ROUND) throw new Error(`Only ${stored} submissions were stored.`);
  const [submitsPerSecond, barePerSecond] = ['ours', 'bare'].map((side) =>
    median(rounds.slice(1).map((each) => each[side])),
  );
  return { submitsPerSecond, barePerSecond, submitRatio: submitsPerSecond / barePerSecond };
}
