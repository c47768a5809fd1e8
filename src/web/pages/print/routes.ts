import type { Route } from '../../route.ts';

export const printRoutes: Route[] = [];
