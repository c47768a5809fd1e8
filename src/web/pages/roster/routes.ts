import type { Route } from '../../route.ts';
import { exportRoutes } from './exports.ts';
import { fillRoutes } from './fill.ts';
import { importRoutes } from './import.ts';
import { totalRoutes } from './total.ts';

export const rosterRoutes: Route[] = [...importRoutes, ...exportRoutes, ...fillRoutes, ...totalRoutes];
