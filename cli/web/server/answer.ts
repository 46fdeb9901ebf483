/** Answers one request from someone who has been let in. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { decoded } from '../../../src/document/percent.js';
import { hashOf } from '../../../src/hash.js';
import { rereadRules } from '../../../src/operations/guests/shared-files.js';
import { type Caller, mayCall } from './caller.js';
import { everyFile } from './documents.js';
import { inputOfUpload, readBytes, readJson } from './guard.js';
import { withoutHidden } from './guests/filter.js';
import { bodyLimitOf, type Limits } from './guests/limits.js';
import { image } from './images.js';
import { page } from './page.js';
import { Denied, notFound, send, sendLine, sendResult } from './respond.js';
import { type Call, parsed, type Route } from './route.js';
import { ROUTES } from './routes.js';
import type { Site } from './site.js';

export interface Exchange {
  readonly site: Site;
  readonly caller: Caller;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** A guest's. */
  readonly limits?: Limits;
  /** Checks a guest now, and again for as long as the response is open. */
  holdTo?(check: (caller: Caller) => Promise<void>): Promise<void>;
}

type AnyRoute = Route<unknown, unknown>;

const BY_NAME = new Map<string, AnyRoute>(Object.entries(ROUTES));

/** `sent` resolves once all progress so far is on its way. */
function callOf({ site, caller, request, response }: Exchange, route: AnyRoute): Call & { sent(): Promise<void> } {
  const left = new AbortController();
  response.on('close', () => left.abort());
  let sending = Promise.resolve();
  return {
    site,
    caller,
    get grove() {
      return caller.grove;
    },
    get memory() {
      return site.memory;
    },
    news: site.news,
    signal: left.signal,
    progress(value) {
      sending = sending
        .then(async () => sendLine(response, { progress: await withoutHidden(caller, value) }))
        .catch(() => void response.destroy());
    },
    sent: () => sending,
    upload: () => readBytes(request, route.upload ?? 0),
    routes: () => [...BY_NAME].flatMap(([name, other]) => (mayCall(caller, other) ? name : [])),
  };
}

async function authorise({ caller, limits, holdTo }: Exchange, route: AnyRoute, input: unknown): Promise<void> {
  if (!holdTo) return;
  if (!route.isQuiet) rereadRules(caller.grove.root);
  if (route.role === 'comment' && route.verb === 'rw') limits?.annotations.take();
  const paths = (await route.documents(input, caller.grove)).filter((path) => path !== undefined);
  // A prompt may draw on any file.
  const read = route.usesModel ? await everyFile(input, caller.grove) : [];
  // Whatever the route declares: moving an ignored file, say, would end its privacy.
  const { path } = input as { path?: unknown };
  if (typeof path === 'string' && !paths.includes(path)) read.push(path);
  await holdTo(async (now) => {
    await now.demand(paths, route.verb);
    await now.demand(read, 'r');
  });
}

async function call(exchange: Exchange, name: string): Promise<void> {
  const { site, caller, request, response } = exchange;
  const route = BY_NAME.get(name);
  if (!route) throw notFound();
  if (!mayCall(caller, route)) throw new Denied('not-allowed', 'Your invitation does not allow that.');
  const body = route.upload ? inputOfUpload(request) : await readJson(request, bodyLimitOf(caller.role));
  const input = parsed(route.input, body);
  await authorise(exchange, route, input);
  const made = callOf(exchange, route);
  try {
    const run = (): Promise<unknown> => route.run(made, input).finally(made.sent);
    const result = await (route.isSameForAll ? site.reads.read(JSON.stringify([name, input]), run) : run());
    if (result instanceof Blob) send(response, result.type, new Uint8Array(await result.arrayBuffer()));
    else sendResult(response, await withoutHidden(caller, result));
  } finally {
    if (route.verb === 'rw' && !route.isQuiet) site.news.checking.now();
  }
}

/** The page, its script and its style, which hold nothing of the project. False if `at` is none of them. */
export function answerAnyone(
  site: Site,
  at: string,
  { method }: IncomingMessage,
  response: ServerResponse,
  isForGuest: boolean,
): boolean {
  const asset = site.assets.get(`/${at}`);
  if (method !== 'GET' || !(asset || at === '')) return false;
  if (asset) {
    send(response, asset.type, asset.body);
  } else {
    // A browser keeps unsent text under this name, and a guest's tab must not send the owner's.
    const project = hashOf(isForGuest ? `guests of ${site.folder}` : site.folder);
    const { html, policy } = page(project, {
      isShared: site.guestsUrl !== undefined,
      isForGuest,
      isNew: !site.hasProject,
    });
    send(response, 'text/html; charset=utf-8', html, policy);
  }
  return true;
}

export async function answer(exchange: Exchange, at: string): Promise<void> {
  const { site, caller, request, response } = exchange;
  if (request.method === 'POST' && at.startsWith('api/')) return call(exchange, at.slice('api/'.length));
  if (request.method !== 'GET') throw notFound();
  if (at === 'events') return site.news.subscribe(response, caller);
  if (at.startsWith('images/')) {
    rereadRules(site.folder);
    const { type, bytes } = await image(site, caller, decoded(at.slice('images/'.length)));
    return send(response, type, bytes);
  }
  if (!answerAnyone(site, at, request, response, false)) throw notFound();
}
