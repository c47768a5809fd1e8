/** The answer to a platform that asked which assignments to link to. */
import type { Assignment } from '../../course/assignment.ts';
import { randomToken, type Database } from '../../store/database.ts';
import type { CourseLink } from '../../store/platform-links.ts';
import { signForPlatform } from './keys.ts';
import type { Picking } from './launch.ts';
import { lineItemFor } from './services.ts';
import { DEEP_LINKING, LTI } from './vocabulary.ts';

interface Choice {
  link: CourseLink;
  picking: Picking;
  assignments: readonly Assignment[];
  launchUrl: string;
}

/** It holds no dates: extensions and late credit are ours, and a platform's copy would go stale. */
export async function deepLinkAnswer(db: Database, choice: Choice, now: Date): Promise<string> {
  const { link, picking, assignments, launchUrl } = choice;
  const items = assignments.map((assignment) => ({
    type: 'ltiResourceLink',
    title: assignment.set.title,
    url: launchUrl,
    custom: { assignment: assignment.slug },
    window: { targetName: '_blank' },
    lineItem: picking.withColumns ? lineItemFor(assignment) : undefined,
  }));
  const claims = {
    iss: link.platform.clientId,
    aud: link.platform.issuer,
    nonce: randomToken(),
    [`${LTI}message_type`]: 'LtiDeepLinkingResponse',
    [`${LTI}version`]: '1.3.0',
    [`${LTI}deployment_id`]: link.deploymentId,
    [`${DEEP_LINKING}content_items`]: items,
    [`${DEEP_LINKING}data`]: picking.data,
  };
  return signForPlatform(db, claims, now);
}
