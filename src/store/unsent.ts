import type { Client } from './client.ts';
import type { Whose } from './work.ts';

/** The ids of the variants on which something has been entered since the last submission. */
export async function variantsWithDrafts(client: Client, variant: Required<Whose>): Promise<number[]> {
  return (await client.draft.findMany({ where: { variant }, select: { variantId: true } })).map((row) => row.variantId);
}
