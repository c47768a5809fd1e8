import type { Route } from '../../route.ts';

export const gradesRoutes: Route[] = [];
