/** The inputs that are answered from a list of options. */
import { agree, list, quote } from '../../text/words.ts';
import { NONE, type ChoiceInput, type Option, type OrderInput, type SetInput } from './field.ts';
import { asList, asText, onlyOne, refuse, type Handler } from './handler.ts';

function optionFor(options: readonly Option[], value: unknown): Option {
  const text = asText(value);
  const found = options.find((option) => option.value === text);
  if (found) return found;
  const values = options.map((option) => option.value);
  return refuse(`${quote(text)} is not one of ${list(values, 'or')}.`);
}

function membersOrNone({ none }: SetInput | OrderInput, values: readonly string[]): readonly string[] {
  if (none === undefined || !values.includes(NONE)) return values;
  return values.length === 1 ? [] : refuse(`You chose "${none}" and also something else. Keep one or the other.`);
}

function membersToForm({ none }: SetInput | OrderInput, value: string[]): string[] {
  return value.length === 0 && none !== undefined ? [NONE] : value;
}

function describeMembers({ options, none }: SetInput | OrderInput, value: string[]): string {
  return value.map((member) => optionFor(options, member).label).join(', ') || (none ?? 'None');
}

export const choice: Handler<ChoiceInput, string> = {
  fromForm: (_, values) => onlyOne(values),
  check: ({ options }, value) => optionFor(options, value).value,
  toForm: (_, value) => [value],
  describe: ({ options }, value) => optionFor(options, value).label,
};

export const set: Handler<SetInput, string[]> = {
  fromForm: (input, values) =>
    values.length === 0 && input.none !== undefined ? undefined : membersOrNone(input, values),
  check({ options }, value) {
    const chosen = asList(value).map((member) => optionFor(options, member));
    return options.filter((option) => chosen.includes(option)).map((option) => option.value);
  },
  toForm: membersToForm,
  describe: describeMembers,
};

export const order: Handler<OrderInput, string[]> = {
  fromForm: (input, values) => (values.length === 0 ? undefined : membersOrNone(input, values)),
  check({ options, takes, none }, value) {
    const chosen = asList(value).map((member) => optionFor(options, member));
    if (chosen.length === 0 && (none !== undefined || options.length === 0)) return [];
    if (takes === 'cycle' && chosen.length > 2 && chosen[0] === chosen.at(-1)) chosen.pop();
    const twice = chosen.find((option, index) => chosen.indexOf(option) !== index);
    if (twice) refuse(`${twice.label} appears twice. Name it once.`);
    if (takes === 'cycle' && chosen.length < 2) refuse('A cycle needs two transactions or more.');
    if (chosen.length === 0) refuse('The order is empty.');
    const missing = options.filter((option) => !chosen.includes(option)).map(({ label }) => label);
    if (takes === 'all' && missing.length > 0)
      refuse(`${list(missing)} ${agree(missing, 'is', 'are')} missing from the order.`);
    return chosen.map((option) => option.value);
  },
  toForm: membersToForm,
  describe: describeMembers,
};
