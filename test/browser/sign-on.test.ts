import { readSettings } from '../../src/web/settings.ts';
import { accessibilityFaults, inBrowser, openPage } from '../support/browser.ts';
import { registeredPlatform } from '../support/launching.ts';
import { startProvider } from '../support/provider.ts';
import { startSite } from '../support/site.ts';

const HOMEWORK = '/courses/db/assignments/homework';

inBrowser('single sign-on through a real provider, with passwords off', () => {
  let site, provider, page;

  const configure = (env) =>
    (site.site.settings = readSettings({ ...provider.env, OIDC_NAME: 'Sample ID', PASSWORD_SIGN_IN: 'off', ...env }));
  const verified = ({ user }) => ({ email: user.email, email_verified: true });

  beforeAll(async () => {
    site = await startSite();
    provider = await startProvider(site);
    page = await openPage({ url: site.url });
  });
  beforeEach(async () => {
    configure();
    await page.context().clearCookies();
  });

  /** From the provider's form on. Returns who is signed in, or else why nobody is. */
  async function identify(user) {
    await page.getByLabel('User').fill(user);
    await page.getByRole('button', { name: 'Go' }).click();
    return page.locator('.who span a, main:has(h1:text("You are not signed in")) p').first().innerText();
  }

  async function signOn(user, claims) {
    if (claims) provider.users[user] = claims;
    await page.context().clearCookies();
    await page.goto(HOMEWORK);
    await page.getByRole('link', { name: 'Sign in with Sample ID' }).click();
    return identify(user);
  }

  test('a verified address finds its account once, and from then on the subject does', async () => {
    await page.goto('/sign-in');
    expect(await page.locator('main input').count()).toBe(0);
    const callback = page.waitForRequest(/\/oidc\/callback/);
    expect(await signOn('one', { email: site.student.user.email.toUpperCase(), email_verified: true })).toBe(
      'Student One',
    );
    expect(page.url()).toBe(site.url + HOMEWORK);
    const replayed = await page.goto((await callback).url());
    expect([replayed.status(), await replayed.text()]).toEqual([
      400,
      expect.stringContaining('begun in another browser'),
    ]);
    expect(await signOn('one', verified(site.other))).toBe('Student One');
    expect(await signOn('heir', verified(site.student))).toContain('belongs to another user of the provider');
  });

  test('nobody gets in unverified, unlisted or turned away, and they can try another account', async () => {
    expect(await signOn('two', { email: site.other.user.email })).toContain('no verified e-mail address');
    expect(await signOn('nobody')).toContain('access_denied');
    const stranger = { email: 'stranger@example.org', email_verified: true };
    expect(await signOn('stranger', stranger)).toContain('No course here has stranger@example.org');
    expect(await accessibilityFaults(page)).toEqual([]);
    provider.users.two = verified(site.other);
    await page.getByRole('link', { name: 'Use another account' }).click();
    expect([await identify('two'), page.url()]).toEqual(['Student Two', site.url + HOMEWORK]);
  });

  test('a configured claim matches a login, and gives a bare login its name', async () => {
    await site.add('s3', 'student', { email: undefined, login: 's3' });
    const claims = { preferred_username: 'S3', name: 'Student Three' };
    expect(await signOn('three', claims)).toContain('no verified e-mail address');
    configure({ OIDC_LOGIN_CLAIM: 'upn' });
    expect(await signOn('three')).toContain('did not send the claim "upn"');
    configure({ OIDC_LOGIN_CLAIM: 'preferred_username' });
    expect(await signOn('three')).toBe('Student Three');
    expect(await signOn('ta', { preferred_username: 'unlisted', ...verified(site.ta) })).toBe('Sample TA');
  });

  test('an instructor proves by it which account a launch belongs to', async () => {
    const theirs = (await registeredPlatform(site)).platform.addCourse();
    await page.goto(theirs.tabFor(theirs.enrol('instructor', site.instructor.user)));
    await page.getByRole('link', { name: 'Sign in to my account' }).click();
    await page.getByRole('link', { name: 'Sign in with Sample ID' }).click();
    provider.users.instructor = verified(site.instructor);
    expect(await identify('instructor')).toBe('Sample Instructor');
    await page.getByRole('button', { name: 'That is me' }).click();
    await page.getByLabel('Course db').waitFor();
  });

  test('a wrong secret and a provider that is down are named, and no secret is logged', async () => {
    configure({ OIDC_CLIENT_SECRET: 'a wrong secret' });
    expect(await signOn('one')).toContain('must check its client ID and secret');
    provider.stop();
    configure();
    const { status, text } = await (await site.as()).get('/oidc/start');
    expect([status, text()]).toEqual([502, expect.stringContaining('could not be reached')]);
    expect(JSON.stringify(site.logs)).not.toMatch(/a secret|wrong secret/);
  });
});
