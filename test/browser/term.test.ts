import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { dealProblem, problemsOf } from '../../src/sets/problems.ts';
import { readSet } from '../../src/sets/yaml.ts';
import { PASSWORD } from '../support/accounts.ts';
import { HANDS, sendAnswer } from '../support/answer-in-browser.ts';
import { accessibilityFaults, inBrowser, openPage } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { HOMEWORK } from '../support/course.ts';
import { startMailServer } from '../support/mail.ts';
import { startServer } from '../support/server.ts';

const ROSTER = `Name;E-Mail;Student ID;Section
Sample Student 1;One@Example.org;00101;A
Sample Student 2;two@example.org;00102;B
Sample Student 3;three@example.org;00103;A
`;

const file = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
const inDays = (days) => `${new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10)}T18:00`;

/** Someone at a browser of their own, who goes by what the pages say. */
async function person(url) {
  const page = await openPage({ url });
  const go = (role, name) =>
    Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).first().click()]);
  async function send(button, values = {}) {
    const form = page.locator('form', { has: page.getByRole('button', { name: button, exact: true }) });
    for (const [label, value] of Object.entries(values)) await form.getByLabel(label, { exact: true }).fill(value);
    await go('button', button);
  }
  return {
    page,
    send,
    async follow(...names) {
      for (const name of names) await go('link', name);
    },
    notice: () => page.locator('main > .notice').first().innerText(),
    checkPage: async () => expect(await accessibilityFaults(page, ['dark'])).toEqual([]),
    choosePassword: () => send('Save it and sign in', { 'New password': PASSWORD, 'The same again': PASSWORD }),
    async download(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(name).click()]);
      return readFileSync(await download.path(), 'utf8');
    },
  };
}

inBrowser('a term', () => {
  test('runs from the empty installation to the export, with mail going to a local SMTP server', async () => {
    const mail = await startMailServer();
    const server = await startServer(['--data', scratchFolder()], { ready: /administrator: \S+\n/, env: mail.env });
    const [admin, teacher, student] = [await person(server.url), await person(server.url), await person(server.url)];
    const openMail = async (who, address) => who.page.goto(/http\S+/.exec((await mail.take(address)).text)[0]);

    await admin.page.goto(/administrator: (\S+)/.exec(server.output.stdout)[1]);
    await admin.checkPage();
    await admin.send('Create the administrator', {
      'Your name': 'Sample Administrator',
      'E-mail address': 'admin@example.org',
      'New password': PASSWORD,
      'The same again': PASSWORD,
    });
    await admin.send('Create the course', {
      Title: 'Databases',
      'Short name': 'db',
      'Time zone': 'New York',
      "Instructor's name": 'Sample Instructor',
      "Instructor's e-mail address": 'teacher@example.org',
    });
    await admin.checkPage();
    await admin.send('Mail 1 invitation');

    await openMail(teacher, 'teacher@example.org');
    await teacher.checkPage();
    await teacher.choosePassword();
    await teacher.follow('Databases', 'People', 'Import a roster');
    await teacher.page.getByLabel('Roster file').setInputFiles(file('class.csv', ROSTER));
    await teacher.send('Preview');
    await teacher.send('Apply the roster');
    await teacher.page.getByText('Add one person').click();
    await teacher.page.getByLabel('TA', { exact: true }).check();
    await teacher.send('Add to the course', { Name: 'Sample TA', 'E-mail address': 'ta' });
    await teacher.checkPage();
    await teacher.send('Add to the course', { 'E-mail address': 'ta@example.org' });
    expect(await teacher.notice()).toBe('Added Sample TA as TA.');
    await teacher.send('Mail 4 invitations');
    expect(await teacher.notice()).toBe('Sent 4 invitations.');
    await teacher.follow('Sample Student 2');
    await teacher.checkPage();
    await teacher.send('Get an invitation to pass on');
    await teacher.checkPage();

    await teacher.follow('Sets');
    await teacher.page.getByLabel('YAML file').setInputFiles(file('homework.yaml', HOMEWORK));
    await teacher.send('Upload');
    await teacher.follow('Publish…');
    await teacher.send('Publish');
    await teacher.send('Save the settings', { Due: inDays(-2), Closes: inDays(5), 'Late credit by day, in %': '50' });
    await teacher.page.getByLabel('For', { exact: true }).selectOption({ label: 'Section B' });
    await teacher.send('Grant the extension', { 'Extra days': '7' });

    // Both answer rightly after the due date, and only the second has an extension.
    const { set } = readSet(HOMEWORK);
    const { variant } = dealProblem({ set, problem: problemsOf(set)[0], courseRules: {}, taken: [], seedFor: String });
    for (const [address, total] of [
      ['one@example.org', '5 / 15'],
      ['two@example.org', '10 / 15'],
    ]) {
      await openMail(student, address);
      await student.choosePassword();
      await student.follow('Databases', 'Homework', 'Graph');
      await sendAnswer(student.page, HANDS.pointer, variant, variant.key());
      await student.follow('Assignments');
      expect(await student.page.locator('.total').innerText()).toContain(total);
      await student.send('Sign out');
    }

    await student.send('Sign in', { 'E-mail address or login': 'one@example.org', Password: 'forgotten' });
    await student.checkPage();
    await student.follow('Forgotten your password, or have none yet?');
    await student.checkPage();
    await student.send('Mail me a link', { 'E-mail address or login': 'one@example.org' });
    await openMail(student, 'one@example.org');
    const used = student.page.url();
    await student.choosePassword();
    await student.follow('Sample Student 1');
    await student.checkPage();
    expect(JSON.parse(await student.download('Download your record')).courses[0].total.earned).toBe(5);
    expect((await student.page.goto(used)).status()).toBe(404);
    await student.checkPage();

    await teacher.follow('Gradebook');
    const rows = parse(await teacher.download('Download CSV'), { bom: true, columns: true });
    expect(rows.map((row) => [row['E-mail'], row['Student ID'], row['Homework (15)']])).toEqual([
      ['one@example.org', '00101', '5'],
      ['two@example.org', '00102', '10'],
      ['three@example.org', '00103', '0'],
    ]);

    await teacher.follow('Settings');
    await teacher.checkPage();
    await teacher.send('Copy the course', { Title: 'Databases again', 'Short name': 'db-next' });
    expect(await teacher.page.locator('.cards').innerText()).toMatch(/Homework\s+Due .*, 18:00/);

    await admin.follow('Administration');
    await admin.checkPage();
    await admin.follow('People');
    await admin.checkPage();
    await admin.follow('Sample Student 1');
    await admin.checkPage();
    await admin.send('Erase this person', { 'Type their name to confirm': 'Sample Student 1' });
    await student.page.goto('/courses/db');
    expect(await student.page.title()).toBe('Sign in · Lockpoint');
    expect(server.output.stderr).not.toMatch(/\/(join|setup)\/[\w-]{20}/);
    expect(await server.stop()).toBe(0);
  }, 300_000);
});
