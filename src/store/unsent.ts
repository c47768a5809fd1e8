import type { Client } from './client.ts';
import { filterBy, query } from './sql.ts';
import type { Whose } from './work.ts';

/** The ids of the variants on which something has been entered since the last submission. */
export async function variantsWithDrafts(client: Client, whose: Required<Whose>): Promise<number[]> {
  const { sql, values } = filterBy(whose);
  const statement = `SELECT "variantId" FROM "Draft" JOIN "Variant" ON "id" = "variantId" WHERE ${sql}`;
  return (await query<{ variantId: number }>(client, statement, values)).map(({ variantId }) => variantId);
}
