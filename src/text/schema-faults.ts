import { z } from 'zod';
import { InputError } from './input-error.ts';
import { quote, suggest } from './words.ts';

export interface Fault {
  /** The keys that lead to the value at fault. */
  path: PropertyKey[];
  message: string;
}

const TYPES: Readonly<Partial<Record<string, string>>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

const UNITS: Readonly<Partial<Record<string, string>>> = { string: ' characters', array: ' entries' };

function plainly(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'This is missing.';
  switch (issue.code) {
    case 'invalid_type':
      return `This must be ${TYPES[issue.expected] ?? issue.expected}.`;
    case 'invalid_value': {
      const given = typeof issue.input === 'string' ? issue.input : JSON.stringify(issue.input);
      return `This cannot be ${quote(given)}. ${suggest(given, issue.values.map(String))}`;
    }
    case 'too_small':
      if (issue.origin === 'string' || issue.origin === 'array')
        return issue.minimum === 1 ? 'This is empty.' : undefined;
      return `This must be ${issue.inclusive === false ? 'more than' : 'at least'} ${issue.minimum}.`;
    case 'too_big':
      return `This is limited to ${issue.maximum}${UNITS[issue.origin] ?? ''}.`;
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return issue.keys
        .map((key) => `There is no key ${quote(key)} here. ${known.length > 0 ? suggest(key, known) : ''}`.trim())
        .join('\n');
    }
    default:
      return undefined;
  }
}

/** Validates what a person wrote, and words each fault for them. */
export function checkAgainst<T>(schema: z.ZodType<T>, value: unknown): { value: T } | { faults: Fault[] } {
  const result = schema.safeParse(value, { error: plainly });
  if (result.success) return { value: result.data };
  return {
    faults: result.error.issues.flatMap(({ path, message, ...issue }) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key, index) => ({ path: [...path, key], message: message.split('\n')[index] ?? message }))
        : [{ path, message }],
    ),
  };
}

export function describeFault({ path, message }: Fault): string {
  return path.length === 0 || message.startsWith('There is no key')
    ? message
    : `${path.map(String).join('.')}: ${message}`;
}

/** Thrown where the caller may want to find each fault's line in a file. */
export class SchemaError extends InputError {
  readonly faults: Fault[];

  constructor(faults: Fault[]) {
    super(faults.map(describeFault).join(' '));
    this.faults = faults;
  }
}

export function parseAgainst<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = checkAgainst(schema, value);
  if ('faults' in result) throw new SchemaError(result.faults);
  return result.value;
}
