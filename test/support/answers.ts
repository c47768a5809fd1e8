import { writeForm } from '../../src/kinds/fields/answer.ts';
import { NONE } from '../../src/kinds/fields/field.ts';
import { slotsOf } from '../../src/kinds/fields/slots.ts';
import { range } from '../../src/text/lists.ts';

function toggled(values, member) {
  return values.includes(member)
    ? values.filter((value) => value !== member)
    : [...values.filter((value) => value !== NONE), member];
}

function changedValues(input, values, random) {
  switch (input.type) {
    case 'choice':
      return [random.pick(input.options).value];
    case 'set':
      return toggled(values, random.pick(input.options).value);
    case 'order': {
      const all = random.shuffle(input.options.map(({ value }) => value));
      return input.takes === 'all' ? all : all.slice(0, random.int(1, all.length));
    }
    case 'graph':
      return toggled(values, random.sample(input.nodes, 2).join('-'));
    case 'number':
      return [String(Number(values[0] ?? 0) + random.int(1, 9))];
    case 'locks':
      return [
        random
          .sample(input.transactions, 2)
          .map((transaction) => `${transaction}: ${random.pick(input.modes)}`)
          .join(', '),
      ];
    case 'schedule': {
      const steps = (values[0] ?? '').split(/ (?![^(]*\))/);
      const [moved] = steps.splice(random.int(0, steps.length - 1), 1);
      if (random.chance(0.7)) steps.splice(random.int(0, steps.length), 0, moved);
      return [steps.join(' ')];
    }
  }
}

/** Forms that differ from the key's in one to three inputs, changed or left blank. Some may be unreadable, or still right. */
export function changedForms(variant, random, amount) {
  const { fields } = variant.question;
  const slots = Object.entries(fields).flatMap(([name, field]) => slotsOf(name, field));
  return range(amount).map(() => {
    const form = { ...writeForm(fields, variant.key()) };
    for (const { name, input } of random.sample(slots, random.int(1, 3))) {
      form[name] = random.chance(0.15) ? [] : changedValues(input, form[name] ?? [], random);
    }
    return form;
  });
}
