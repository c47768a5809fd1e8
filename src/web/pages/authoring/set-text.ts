import { stringify } from 'yaml';

/** A set as a file. Long lines stay whole, so that a schedule does and diffs are small. */
export function setText(set: object): string {
  return stringify(set, { lineWidth: 0, aliasDuplicateObjects: false });
}
