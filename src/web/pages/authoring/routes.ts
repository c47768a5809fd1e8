import type { Route } from '../../route.ts';
import { editRoutes } from './edit.ts';
import { galleryRoutes } from './gallery.ts';
import { historyRoutes } from './history.ts';
import { outlineRoutes } from './outline.ts';
import { publishRoutes } from './publish.ts';
import { setFileRoutes } from './set-files.ts';
import { setListRoutes } from './sets.ts';
import { tryRoutes } from './try.ts';
import { workbenchRoutes } from './workbench.ts';

export const authoringRoutes: Route[] = [
  ...setListRoutes,
  ...outlineRoutes,
  ...galleryRoutes,
  ...editRoutes,
  ...tryRoutes,
  ...publishRoutes,
  ...historyRoutes,
  ...setFileRoutes,
  ...workbenchRoutes,
];
