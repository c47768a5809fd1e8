/** The page for a request that went wrong. It never shows a stack trace, and keeps what was sent where that can help. */
import { NotSaved } from '../store/client.ts';
import { InputError } from '../text/input-error.ts';
import { HttpError, page, type Page } from './reply.ts';
import type { Visit } from './route.ts';

const TITLES: Readonly<Partial<Record<number, string>>> = {
  403: 'Not allowed',
  404: 'Not found',
  413: 'Too large',
  429: 'Too many requests',
};

/** Express's own refusals, such as a body past the limit or an address that cannot be decoded. */
function refusalBy(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(400, error.message);
  const { status, limit } = error as { status?: unknown; limit?: unknown };
  if (typeof status !== 'number' || status >= 500) return undefined;
  if (typeof limit !== 'number') return new HttpError(status, 'The request could not be read.');
  return new HttpError(status, `What you sent is larger than the limit of ${limit / 1000} kB. Go back and shorten it.`);
}

/** `trusted` says that the form came from one of our pages, so that it is safe to offer it again. */
export function failurePage(visit: Visit, error: unknown, trusted: boolean): Page {
  const refusal = refusalBy(error);
  if (refusal) {
    const { status, message } = refusal;
    return page('error', TITLES[status] ?? 'That did not work', { message }, { status });
  }
  visit.site.log.error({ err: error }, 'A request failed');
  const status = error instanceof NotSaved ? 503 : 500;
  const sent = Object.entries(visit.form).flatMap(([name, values = []]) => values.map((value) => ({ name, value })));
  if (!trusted || sent.length === 0 || visit.files.size > 0 || sent.some(({ name }) => /password/i.test(name))) {
    const message = 'The server could not do this just now. Try again in a moment.';
    return page('error', 'Something went wrong', { message }, { status });
  }
  const message = 'The server could not save this just now. What you entered is kept in this page, so do not close it.';
  return page('error', 'Not saved', { message, sent, action: visit.request.originalUrl }, { status });
}
