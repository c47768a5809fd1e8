import { accessibilityFaults, inBrowser, pageFor } from '../support/browser.ts';
import { HALF_RIGHT, WRONG } from '../support/course.ts';
import { startSite } from '../support/site.ts';

const HOMEWORK = '/courses/db/assignments/homework';
const SCHEDULE = 'X1(A) S2(A) X3(B) S1(B)';

inBrowser('axe finds nothing, and nothing scrolls sideways', () => {
  let site;

  beforeAll(async () => {
    const problems = `[{ id: graph, kind: waits-for, schedule: "${SCHEDULE}" }, { id: own, kind: required-locks }]`;
    site = await startSite({ yaml: `{ title: Homework, instructions: "# Read\\n\\n*this*", problems: ${problems} }` });
    const answers = [HALF_RIGHT, WRONG, { edges: ['T1-T2', 'T3-T1'], deadlocked: ['-'] }];
    for (const [member, sent] of [
      [site.student, answers.slice(0, 1)],
      [site.other, answers],
    ]) {
      const page = await (await site.as(member)).get(`${HOMEWORK}/problems/graph`);
      for (const answer of sent) await page.submit(answer);
    }
  });

  async function faultsOn(member, paths) {
    const page = await pageFor(site, member);
    const faults = [];
    for (const path of paths) {
      expect([path, (await page.goto(path)).status()]).toEqual([path, path === '/nowhere' ? 404 : 200]);
      faults.push(...(await accessibilityFaults(page)));
    }
    return faults;
  }

  test("on a student's pages", async () => {
    const paths = ['/', '/nowhere', '/courses/db', '/courses/db/practice', HOMEWORK, `${HOMEWORK}/problems/graph`];
    expect(await faultsOn(site.student, paths)).toEqual([]);
    expect(await faultsOn(site.other, [`${HOMEWORK}/problems/graph`])).toEqual([]);
  });

  test('on a form that comes back with faults and blanks', async () => {
    const page = await pageFor(site, site.student);
    await page.goto(`${HOMEWORK}/problems/own`);
    await page.getByRole('button', { name: 'Submit answer' }).click();
    await page.getByText('No attempt was used').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test("on the staff's pages", async () => {
    const student = `/courses/db/students/${site.other.id}`;
    const work = ['/courses/db/students', student, `${student}/assignments/homework/problems/graph`];
    const report = [`${HOMEWORK}/report`, `${HOMEWORK}/report/reversed-edges`];
    expect(await faultsOn(site.instructor, ['/courses/db', HOMEWORK, '/courses/db/rules', ...report, ...work])).toEqual(
      [],
    );
  });
});
