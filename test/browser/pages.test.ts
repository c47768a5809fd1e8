import { accessibilityFaults, inBrowser, pageFor } from '../support/browser.ts';
import { KNOWN_ROUTES, startTerm } from '../support/routes.ts';

const PROBLEM = '/courses/:course/assignments/:assignment/problems/:problem';

inBrowser('axe finds nothing, and nothing scrolls sideways', () => {
  let site;

  beforeAll(async () => {
    site = await startTerm();
  });

  test.each(['anyone', 'user', 'student', 'ta', 'instructor', 'admin'])('on every page for: %s', async (access) => {
    const member = site[access === 'user' ? 'student' : access];
    const [page, withoutScript] = [await pageFor(site, member), await site.as(member)];
    const faults = [];
    const seen = new Set();
    for (const route of KNOWN_ROUTES.filter((route) => route.method === 'get' && route.access === access)) {
      const { status, headers } = await withoutScript.get(site.address(route.path), { follow: false });
      // A redirect leads to another route, and a download is no page.
      if (status === 303 || !headers['content-type'].startsWith('text/html')) continue;
      await page.goto(site.address(route.path));
      seen.add(await page.title());
      faults.push(...(await accessibilityFaults(page)));
    }
    expect(seen.size).toBeGreaterThan(0);
    expect(faults).toEqual([]);
  });

  test('though it does find a fault that is put there', async () => {
    const page = await pageFor(site);
    await page.goto('/sign-in');
    await page.evaluate("document.querySelector('main').append(document.createElement('button'))");
    expect(await accessibilityFaults(page, ['light'])).toContainEqual(expect.stringContaining('button-name'));
  });

  test('on a finished problem, and on a form that comes back with faults and blanks', async () => {
    const page = await pageFor(site, site.other);
    await page.goto(site.address(PROBLEM));
    await page.getByText('Worked solution').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.goto(site.address(PROBLEM, { problem: 'own' }));
    await page.getByRole('button', { name: 'Submit answer' }).click();
    await page.getByText('No attempt was used').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
  });
});
