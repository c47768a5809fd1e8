import type { Site } from '../../route.ts';

/** The one-time link that creates the administrator, while there is none. */
export function firstRunLink(site: Site): Promise<string | undefined> {
  void site;
  return Promise.resolve(undefined);
}
