/** Hears of changes from the server, and finds the server again after it has stopped. */
import type { Notice } from '../server/news.js';
import type { Failure } from '../server/respond.js';
import { barred, call, linesOf, Refusal } from './api.js';
import { Cell } from './cell.js';
import { isNew, isOwner, me } from './me.js';
import { notify } from './notices.js';
import { PROJECT } from './storage.js';
import { authorisation, takeTokenFromAddress, token } from './token.js';

const RETRY_MS = 1500;

export const online = new Cell(true);

/** Grows whenever what the page shows may be out of date. It is 0 until the server has been heard from. */
export const revision = new Cell(0);

/** How many the project has had. Each may have changed any text that was read before it. */
export const erasures = new Cell(0);

let listening = new AbortController();
let state: string | undefined;
const warned = new Set<string>();

function hear(notice: Notice): void {
  if (notice.type === 'warning') {
    if (!warned.has(notice.message)) notify(notice.message, true);
    warned.add(notice.message);
    return;
  }
  const isNews = notice.state !== state || !online.value;
  state = notice.state;
  erasures.value = notice.erasures ?? 0;
  online.value = true;
  if (isNews) revision.value++;
}

async function listen(): Promise<void> {
  listening.abort();
  // A browser allows six connections to a host, so tabs in the background give theirs up.
  if (document.hidden) return;
  listening = new AbortController();
  const { signal } = listening;
  try {
    const response = await fetch('events', { signal, headers: authorisation() });
    if (response.ok) barred.value = undefined;
    if (response.ok && !isNew()) me.value = await call('me', {}, { signal });
    for await (const line of linesOf<Notice | { error: Failure }>(response)) {
      if (!('error' in line)) hear(line);
      else if (!isOwner()) barred.value = new Refusal(line.error);
    }
  } catch {
    // A broken stream and a finished one mean the same.
  }
  if (!signal.aborted) tryAgainSoon();
}

function tryAgainSoon(): void {
  listening.abort();
  listening = new AbortController();
  const { signal } = listening;
  online.value = false;
  if (barred.value?.code !== 'unauthorized') setTimeout(() => signal.aborted || listen(), RETRY_MS);
}

/** Carries on with a later run at this port. */
export function followTo(pathname: string): void {
  history.replaceState(null, '', pathname + location.hash);
  listen();
}

function followLaterRuns(): void {
  // A tab of a later run at this port tells the older tabs its token, and they carry on where they were.
  const tabs = new BroadcastChannel(PROJECT);
  tabs.onmessage = ({ data }: MessageEvent<string>) => data === location.pathname || followTo(data);
  tabs.postMessage(location.pathname);
}

export function connect(): void {
  if (isOwner()) followLaterRuns();
  takeTokenFromAddress();
  addEventListener('hashchange', takeTokenFromAddress);
  token.listen((given) => given && listen());
  barred.listen((refusal) => refusal && tryAgainSoon());
  document.addEventListener('visibilitychange', listen);
  // A command in a terminal can make a branch or a pin without touching a file.
  addEventListener('focus', () => online.value && revision.value++);
  listen();
}
