import type { Route } from '../../route.ts';

export const rosterRoutes: Route[] = [];
