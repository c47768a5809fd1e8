import type { Route } from '../../route.ts';

export const oidcRoutes: Route[] = [];
