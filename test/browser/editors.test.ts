import { accessibilityFaults, inBrowser, pageFor } from '../support/browser.ts';
import { startSite } from '../support/site.ts';

const SET = `
title: Homework
problems:
  - { id: graph, kind: waits-for, schedule: "X1(A) X2(B) X1(B) X2(A) S3(C)" }
  - { id: locks, kind: place-locks, schedule: "r1(A) w2(A) c1 c2" }
`;
const PROBLEMS = '/courses/db/assignments/homework/problems';

inBrowser('the whiteboard', () => {
  let site;
  let count = 0;

  beforeAll(async () => {
    site = await startSite({ yaml: SET });
  });

  async function open(problem, options) {
    const member = await site.add(`Student ${++count}`, 'student');
    const page = await pageFor(site, member, options);
    await page.goto(`${PROBLEMS}/${problem}`);
    return { page, member };
  }

  const node = (page, name) => page.locator(`[data-node=${name}]`);
  const edges = (page) => page.locator('[name=edges]:checked').evaluateAll((boxes) => boxes.map(({ value }) => value));

  async function staysInView(page, selector) {
    const top = async (y) => {
      await page.evaluate((to) => globalThis.scrollTo(0, to), y);
      return (await page.locator(selector).boundingBox()).y;
    };
    return (await top(0)) === (await top(10_000));
  }

  test('the time left stays in view on a phone', async () => {
    const timed = await startSite({ yaml: SET, policy: { minutes: 30 } });
    await (await timed.as(timed.student)).post('/courses/db/assignments/homework/start');
    const page = await pageFor(timed, timed.student, { viewport: { width: 360, height: 700 } });
    await page.goto(`${PROBLEMS}/graph`);
    expect(await page.getByRole('timer').innerText()).toMatch(/^\d\d:\d\d left$/);
    expect([await staysInView(page, '[role=timer]'), await accessibilityFaults(page)]).toEqual([true, []]);
  });

  test('edges are drawn and removed by touch, and the draft returns on another device', async () => {
    const { page, member } = await open('graph', { hasTouch: true, viewport: { width: 360, height: 700 } });
    for (const name of ['T1', 'T2', 'T2', 'T3', 'T2', 'T3']) await node(page, name).tap();
    const saved = page.waitForResponse((response) => response.request().postData()?.includes('T3-T1'));
    const touch = await page.context().newCDPSession(page);
    for (const [type, name] of [
      ['touchStart', 'T3'],
      ['touchMove', 'T1'],
      ['touchEnd', 'T1'],
    ]) {
      const { x, y } = await node(page, name).boundingBox();
      await touch.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: type === 'touchEnd' ? [] : [{ x: x + 22, y: y + 22 }],
      });
    }
    expect(await edges(page)).toEqual(['T1-T2', 'T3-T1']);
    const laptop = await pageFor(site, member);
    await saved;
    await laptop.goto(`${PROBLEMS}/graph`);
    expect(await laptop.locator('.drawn').innerText()).toBe('Edges: T1 → T2, T3 → T1.');
    expect(await laptop.locator('.facts').innerText()).toContain('3 of 3 attempts left');
  });

  test('a click on an edge removes it, and "Nobody" excludes the other boxes', async () => {
    const { page } = await open('graph');
    for (const name of ['T1', 'T2']) await node(page, name).click();
    await page.locator('[data-edge=T1-T2].on polygon').click({ force: true });
    for (const label of ['T1', 'Nobody']) await page.locator('.of-set').getByLabel(label).check();
    expect([await edges(page), await page.locator('[name=deadlocked]:checked').count()]).toEqual([[], 1]);
  });

  test('a draft that cannot be saved says so, and is saved once the network is back', async () => {
    const { page } = await open('graph');
    await page.context().setOffline(true);
    await page.getByLabel('Nobody').check();
    await page.getByText('The draft is not saved').waitFor();
    expect(await staysInView(page, '[data-draft-status]')).toBe(true);
    await page.context().setOffline(false);
    await page.locator('.of-set').getByLabel('T1').check();
    await page.getByText('Draft saved.').waitFor();
    await page.reload();
    expect(await page.locator('[name=deadlocked]:checked').getAttribute('value')).toBe('T1');
  });

  test('a typed schedule shows as a grid, whose locks can be moved and removed', async () => {
    const { page } = await open('locks');
    await page.locator('[type=radio][value=yes]').check();
    const box = page.locator('textarea');
    await box.fill('sl1(a); R1(A), U1(A) w2(A');
    await page.getByText(/^Line 1, column/).waitFor();
    await box.fill('sl1(a); R1(A), U1(A) w2(A) c1 c2');
    await page.getByRole('button', { name: 'Move step 3, U1(A) later' }).click();
    await page.getByRole('button', { name: 'Remove step 1, S1(A)' }).click();
    expect(await box.inputValue()).toBe('r1(A) w2(A) U1(A) c1 c2');
    await page.getByRole('button', { name: 'Add at the end' }).click();
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('the replay steps forward and back, and is a numbered list on paper', async () => {
    const { page } = await open('graph');
    await page.getByText('Give up and see the solution').click();
    await page.getByRole('button', { name: 'Show the solution' }).click();
    for (const name of ['Next step', 'Next step', 'Next step', 'Back'])
      await page.getByRole('button', { name }).click();
    expect(await page.locator('.replay-sentence').innerText()).toMatch(/^Step 3, X1\(B\)/);
    expect(await page.locator('.frames svg:visible').getAttribute('aria-label')).toContain('Edges T1 → T2.');
    expect(await page.locator('.frames .ruled:visible').innerText()).toMatch(/B\s+T2: X\s+T1: X/);
    await page.emulateMedia({ media: 'print' });
    expect(await page.locator('.frames > li > p:visible').count()).toBe(6);
  });
});
