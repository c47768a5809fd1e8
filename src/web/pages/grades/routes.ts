import type { Route } from '../../route.ts';
import { auditRoutes } from './audit.ts';
import { extensionRoutes } from './extensions.ts';
import { overrideRoutes } from './overrides.ts';
import { ownQueryRoutes } from './own-queries.ts';
import { queryRoutes } from './queries.ts';
import { regradeRoutes } from './regrade.ts';
import { settingsRoutes } from './settings.ts';

export const gradesRoutes: Route[] = [
  ...settingsRoutes,
  ...extensionRoutes,
  ...regradeRoutes,
  ...overrideRoutes,
  ...ownQueryRoutes,
  ...queryRoutes,
  ...auditRoutes,
];
