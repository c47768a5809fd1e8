import express, { type ErrorRequestHandler, type Express } from 'express';
import helmet from 'helmet';
import { serveAsset } from './assets.ts';
import { failurePage } from './failure.ts';
import { FORM_BYTES } from './input.ts';
import { notFound } from './reply.ts';
import { get, type Site } from './route.ts';
import { ROUTES } from './routes.ts';
import { send, serveRoute, startVisit } from './serve-route.ts';

const POLICY = {
  defaultSrc: ["'none'"],
  scriptSrc: ["'self'"],
  styleSrc: ["'self'"],
  imgSrc: ["'self'"],
  connectSrc: ["'self'"],
  formAction: ["'self'"],
  baseUri: ["'none'"],
  frameAncestors: ["'none'"],
};

export function createApp(site: Site): Express {
  const app = express().set('etag', false).set('query parser', false);
  app.use(helmet({ contentSecurityPolicy: { useDefaults: false, directives: POLICY }, xFrameOptions: false }));
  app.get('/assets/:version/:name', serveAsset);
  for (const route of ROUTES) {
    const readBody =
      route.method === 'post' ? [express.raw({ type: () => true, limit: route.bytes ?? FORM_BYTES })] : [];
    app[route.method](route.path, ...readBody, (request, response) => serveRoute(site, route, request, response));
  }
  app.use((request, response) => serveRoute(site, get('', 'anyone', notFound), request, response));
  const onError: ErrorRequestHandler = (error, request, response, next) => {
    const visit = startVisit(site, request, response);
    if (response.headersSent) next(error);
    else send(visit, failurePage(visit, error, false));
  };
  return app.use(onError);
}
