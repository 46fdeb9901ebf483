/** Decides whether a request comes from the page that this run served. */
import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { GroveError } from '../../../src/errors.js';

/** Room for the largest Markdown file that a project may hold, and its escapes. */
export const BODY_LIMIT = 20 * 1024 * 1024;

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * The request's path after the token, without its query.
 *
 * The token is in the path and not in a cookie, because a browser sends a cookie to every port of a host.
 */
export function admit(request: IncomingMessage, token: string): string {
  const { host = '', origin } = request.headers;
  const port = request.socket.localPort;
  // Any other name is a site that has pointed its own domain at this machine.
  if (!['127.0.0.1', 'localhost'].some((name) => host === (port === 80 ? name : `${name}:${port}`))) {
    throw new GroveError('forbidden', 'Grove answers only at 127.0.0.1 and localhost.');
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new GroveError('forbidden', 'Grove answers only its own page.');
  }
  const [, given = '', rest = ''] = /^\/([^/?]*)\/([^?]*)/.exec(request.url ?? '') ?? [];
  if (!isToken(given, token)) {
    throw new GroveError('forbidden', 'This address is not the one that Grove is serving now.', {
      hint: 'Open the address that `grove ui` printed. Text that was not yet saved is waiting there.',
    });
  }
  return rest;
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  // A form on another site cannot send this type.
  if (!/^application\/json\s*(?:;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new GroveError('usage', 'The body must be application/json.');
  }
  const tooLarge = (): GroveError => {
    // A browser reads no answer until it has sent everything, so the rest is let in and dropped.
    request.resume();
    return new GroveError('too-large', `A request may hold ${BODY_LIMIT >> 20} MiB at most.`);
  };
  if (Number(request.headers['content-length']) > BODY_LIMIT) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > BODY_LIMIT) break;
    chunks.push(chunk);
  }
  if (size > BODY_LIMIT) throw tooLarge();
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch (cause) {
    throw new GroveError('usage', 'The body is not JSON.', { cause });
  }
}
