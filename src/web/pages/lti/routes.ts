import type { Route } from '../../route.ts';

export const ltiRoutes: Route[] = [];
