import type { Route } from '../../route.ts';

export const authoringRoutes: Route[] = [];
