/** Writes responses, each with the headers that keep a page to itself. */
import type { ServerResponse } from 'node:http';
import { codeOf, GroveError } from '../../../src/errors.js';

export interface Failure {
  readonly code: string;
  readonly message: string;
}

const HEADERS = {
  'cache-control': 'no-store',
  // An SVG that is opened on its own is a document, and must run nothing.
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  // Under no-referrer, some browsers send `Origin: null` to the page's own server.
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-dns-prefetch-control': 'off',
};

const STATUSES: Readonly<Record<string, number>> = { usage: 400, forbidden: 403, 'not-found': 404, 'too-large': 413 };

export const JSON_TYPE = 'application/json; charset=utf-8';

export function send(response: ServerResponse, type: string, body: string | Uint8Array, policy?: string): void {
  response.writeHead(response.statusCode, {
    ...HEADERS,
    'content-type': type,
    ...(policy && { 'content-security-policy': policy }),
  });
  response.end(body);
}

/** Adds a line of JSON to a response that stays open. */
export function sendLine(response: ServerResponse, value: unknown): void {
  if (!response.headersSent) response.writeHead(200, { ...HEADERS, 'content-type': 'application/x-ndjson' });
  response.write(`${JSON.stringify(value)}\n`);
}

export function sendFailure(response: ServerResponse, cause: unknown): void {
  const error: Failure = { code: codeOf(cause) ?? 'internal', message: (cause as Error).message };
  if (response.headersSent) {
    sendLine(response, { error });
    response.end();
    return;
  }
  response.statusCode = cause instanceof GroveError ? (STATUSES[error.code] ?? 409) : 500;
  if (response.req.headers.accept?.includes('text/html')) send(response, 'text/plain; charset=utf-8', error.message);
  else send(response, JSON_TYPE, JSON.stringify({ error }));
}
