import { z } from 'zod';
import type { FormValues } from '../../../kinds/fields/field.ts';
import { firstValues, readInputs } from '../../input.ts';
import { whole } from './form.ts';

const PAGE_SIZE = 50;

export interface Paged<T> {
  rows: T[];
  /** For the partial `grades/paging`. */
  paging: { number: number; previous: string | undefined; next: string | undefined } | undefined;
}

/** The rows of the page that the query names. The links to its neighbours keep the rest of the query. */
export async function paged<T>(
  query: FormValues,
  load: (range: { skip: number; take: number }) => Promise<T[]>,
): Promise<Paged<T>> {
  const number = readInputs(query, z.object({ page: whole(1, 1_000_000).default(1) })).page;
  const rows = await load({ skip: (number - 1) * PAGE_SIZE, take: PAGE_SIZE + 1 });
  const linkTo = (page: number): string =>
    `?${new URLSearchParams({ ...firstValues(query), page: String(page) }).toString()}`;
  const previous = number > 1 ? linkTo(number - 1) : undefined;
  const next = rows.length > PAGE_SIZE ? linkTo(number + 1) : undefined;
  return { rows: rows.slice(0, PAGE_SIZE), paging: (previous ?? next) ? { number, previous, next } : undefined };
}
