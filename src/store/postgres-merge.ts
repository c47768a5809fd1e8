/** Turns one statement, asked with many sets of values, into a single statement that takes an array for each `?`. */
import { Recent } from '../text/recent.ts';
import { sure } from '../text/lists.ts';
import type { Value } from './sql.ts';

/** The column that tells whose row it is, counting from 1. */
const ASKER = '#';
const PLAIN_INSERT = /^(INSERT INTO "\w+" \([^()]+\)) VALUES \([?, ]+\)$/;

function isSelect(sql: string): boolean {
  return /^\s*SELECT\b/.test(sql);
}

/** Undefined where the type cannot be told, or where PostgreSQL would refuse the value and with it all the others. */
function typeOf(value: Value): string | undefined {
  if (typeof value === 'string') return value.includes('\0') ? undefined : 'text';
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'bigint' : undefined;
  if (typeof value === 'boolean') return 'boolean';
  return value === null ? undefined : 'timestamp';
}

export interface Form {
  sql: string;
  /** For two or more askers at once. Undefined if each must go alone. */
  merged: string | undefined;
  reads: boolean;
}

function merge(sql: string, types: readonly string[]): string | undefined {
  const arrays = `unnest(${types.map((type) => `?::${type}[]`).join(', ')})`;
  if (PLAIN_INSERT.test(sql)) return sql.replace(PLAIN_INSERT, `$1 SELECT * FROM ${arrays}`);
  if (!isSelect(sql)) return undefined;
  const names = types.map((_, at) => `"value ${at}"`);
  let at = 0;
  const alone = sql.replace(/\?/g, () => `asked.${sure(names[at++])}`);
  // OFFSET keeps the planner from mixing the two levels, so the statement runs for each asker as it would alone.
  return `
    SELECT asked."${ASKER}"::integer, found.*
    FROM ${arrays} WITH ORDINALITY AS asked(${names.join(', ')}, "${ASKER}"),
    LATERAL (SELECT * FROM (${alone}) alone OFFSET 0) found`;
}

const forms = new Recent<Map<string, Form>>(200);

/** Those who get the very same object can be merged. */
export function formOf(sql: string, values: readonly Value[]): Form {
  const types = values.map(typeOf);
  if (types.length === 0 || !types.every((type) => type !== undefined))
    return { sql, merged: undefined, reads: isSelect(sql) };
  const known = forms.get(sql, () => new Map());
  const key = types.join();
  const form = known.get(key) ?? { sql, merged: merge(sql, types), reads: isSelect(sql) };
  known.set(key, form);
  return form;
}

/** An array for each `?`, from the values of each asker. */
export function arraysOf(askers: readonly (readonly Value[])[]): Value[][] {
  return sure(askers[0]).map((_, at) => askers.map((values) => sure(values[at])));
}

/** Gives each of `count` askers their own rows, in order. */
export function shareOut(rows: readonly object[], count: number): object[][] {
  const shares = Array.from({ length: count }, (): object[] => []);
  for (const { [ASKER]: asker, ...row } of rows as Record<typeof ASKER, number>[]) sure(shares[asker - 1]).push(row);
  return shares;
}
