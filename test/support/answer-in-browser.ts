/** Enters an answer through a real page, as a student with a mouse, a keyboard or no script would. */
import { writeForm } from '../../src/kinds/fields/answer.ts';
import { slotsOf } from '../../src/kinds/fields/slots.ts';
import { parseProblemSchedule } from '../../src/kinds/schemas.ts';
import { printOperation } from '../../src/schedule/print.ts';

/** Presses Tab, or Shift+Tab, until the focus is there. Nothing is focused by script. */
async function tabTo(page, locator) {
  const element = await locator.elementHandle();
  const way = () =>
    element.evaluate((target) => {
      const active = target.ownerDocument.activeElement;
      if (active === target || (target.type === 'radio' && active.name === target.name)) return undefined;
      return active.compareDocumentPosition(target) & 4 ? 'Tab' : 'Shift+Tab';
    });
  for (let presses = 0, key; (key = await way()); presses++) {
    if (presses === 200) throw new Error(`The keyboard cannot reach ${locator}.`);
    await page.keyboard.press(key);
  }
}

async function drag(page, from, to) {
  await to.scrollIntoViewIfNeeded();
  await from.hover();
  await page.mouse.down();
  await to.hover();
  await page.mouse.up();
}

const POINTER = {
  press: (_, locator) => locator.click(),
  tick: (_, locator) => locator.click(),
  select: (_, locator, value) => locator.selectOption(value),
  type: (_, locator, text) => locator.fill(text),
  join: drag,
};

const KEYBOARD = {
  async press(page, locator) {
    await tabTo(page, locator);
    await page.keyboard.press('Enter');
  },
  async tick(page, locator) {
    await tabTo(page, locator);
    while (!(await locator.evaluate((box) => box.ownerDocument.activeElement === box)))
      await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Space');
  },
  async select(page, locator, value) {
    await tabTo(page, locator);
    const steps = await locator.evaluate(
      (select, wanted) => [...select.options].findIndex((option) => option.value === wanted) - select.selectedIndex,
      value,
    );
    for (let step = 0; step < Math.abs(steps); step++) await page.keyboard.press(steps > 0 ? 'ArrowDown' : 'ArrowUp');
  },
  async type(page, locator, text) {
    await tabTo(page, locator);
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.insertText(text);
  },
  async join(page, from, to) {
    for (const node of [from, to]) await KEYBOARD.press(page, node);
  },
};

export const HANDS = { pointer: POINTER, keyboard: KEYBOARD, 'no script': { ...POINTER, join: undefined } };

/** Builds a schedule on the grid, without typing. */
async function buildSchedule(page, hand, { placing }, text) {
  const button = (name) => page.getByRole('button', { name, exact: typeof name === 'string' });
  let given = 0;
  for (const [index, operation] of parseProblemSchedule(text).entries()) {
    if (!placing) await hand.press(page, button(`Add ${printOperation(operation)}`));
    else if (operation.type !== 'lock' && operation.type !== 'unlock') given++;
    else {
      await hand.press(
        page,
        button(given < placing.schedule.length ? new RegExp(`before step ${index + 1},`) : 'Add at the end'),
      );
      await hand.select(page, page.getByLabel('Transaction', { exact: true }), operation.transaction);
      await hand.select(page, page.getByLabel('Item', { exact: true }), operation.item);
      await hand.press(page, button(operation.type === 'lock' ? `Lock ${operation.mode}` : 'Unlock'));
    }
  }
}

async function enterSlot(page, hand, { name, input }, values) {
  const controls = page.locator(`[name="${name}"]`);
  const found = await controls.evaluateAll((all) => all.map(({ type, value, checked }) => ({ type, value, checked })));
  if (input.type === 'schedule' && hand.join && (input.placing || input.from))
    return buildSchedule(page, hand, input, values[0]);
  for (const [index, { type, value, checked }] of found.entries()) {
    const control = controls.nth(index);
    if (type === 'select-one' || type === 'text' || type === 'textarea') {
      if (value !== (values[index] ?? ''))
        await hand[type === 'select-one' ? 'select' : 'type'](page, control, values[index] ?? '');
    } else if (input.type === 'graph' && hand.join) {
      const nodes = value.split('-').map((node) => page.locator(`[data-node=${node}]`));
      if (checked !== values.includes(value)) await hand.join(page, ...nodes);
    } else if (type === 'radio' ? values.includes(value) : (await control.isChecked()) !== values.includes(value)) {
      await hand.tick(page, control);
    }
  }
}

/** Changes the form until it holds `answer`, presses the first button, and waits for the next page. */
export async function sendAnswer(page, hand, { question: { fields } }, answer) {
  const form = writeForm(fields, answer);
  for (const [name, field] of Object.entries(fields)) {
    if (field.when && answer[field.when.field] !== field.when.is) continue;
    for (const slot of slotsOf(name, field)) await enterSlot(page, hand, slot, form[slot.name] ?? []);
  }
  await Promise.all([page.waitForEvent('load'), hand.press(page, page.locator('form.answer button.primary'))]);
}
