import { Agent, request } from 'node:http';

/** One person's browser, with a connection of its own. A request that gets no whole reply has the status 0. */
export function clientFor(cookie) {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  function send(url, body) {
    const form = body === undefined ? {} : { 'content-type': 'application/x-www-form-urlencoded' };
    const options = { agent, method: body === undefined ? 'GET' : 'POST', headers: { cookie, ...form } };
    const started = performance.now();
    return new Promise((resolve) => {
      const finish = (status, text = '', headers = {}) =>
        resolve({ status, text, headers, ms: performance.now() - started });
      request(url, options, (response) => {
        let text = '';
        response.setEncoding('utf8').on('data', (chunk) => (text += chunk));
        response.on('end', () => finish(response.statusCode, text, response.headers)).on('error', () => finish(0));
      })
        .on('error', () => finish(0))
        .end(body);
    });
  }
  return { send, close: () => agent.destroy() };
}

export function encodeForm(fields) {
  const pairs = Object.entries(fields).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  return new URLSearchParams(pairs).toString();
}

/** Whether a student was told "graded". Every other redirect leaves a notice. */
export function isGraded({ status, headers }) {
  return status === 303 && headers['set-cookie'] === undefined;
}
