/**
 * Express changes the prototype of every request and response, and V8 then runs all code that touches them slowly.
 * A server that makes them from these classes leaves it nothing to change.
 */
import { IncomingMessage, ServerResponse } from 'node:http';
import type { Express } from 'express';

export interface MessageClasses {
  IncomingMessage: typeof IncomingMessage;
  ServerResponse: typeof ServerResponse<IncomingMessage>;
}

/** Options for `createServer`. Each app needs its own. */
export function messageClasses(): MessageClasses {
  return { IncomingMessage: class extends IncomingMessage {}, ServerResponse: class extends ServerResponse {} };
}

export function adoptClasses(app: Express, classes: MessageClasses): Express {
  app.request = Object.setPrototypeOf(classes.IncomingMessage.prototype, app.request) as Express['request'];
  app.response = Object.setPrototypeOf(classes.ServerResponse.prototype, app.response) as Express['response'];
  return app;
}
