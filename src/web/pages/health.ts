import { json } from '../reply.ts';
import { get, type Route } from '../route.ts';

export const healthRoutes: Route[] = [get('/healthz', 'anyone', () => json({ status: 'ok' }))];
