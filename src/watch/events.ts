import type { WatchEvent } from '../api/running.js';
import type { Outcome } from '../api/workspace.js';
import { codeOf } from '../errors.js';

/** One event for each file of a save. A move is a removal and a creation. */
export function fileEvents({ change, changed, created, removed, moved }: Outcome): WatchEvent[] {
  if (!change) return [];
  const gone = new Set([...removed, ...moved.map(({ from }) => from)]);
  const fresh = new Set([...created, ...moved.map(({ to }) => to)]);
  const edited = changed.filter((path) => !gone.has(path) && !fresh.has(path));
  const events = (type: 'saved' | 'created' | 'removed', paths: Iterable<string>): WatchEvent[] =>
    [...paths].map((path) => ({ type, path, change }));
  return [...events('removed', gone), ...events('created', fresh), ...events('saved', edited)];
}

export function errorEvent(error: unknown, retryMs?: number): WatchEvent {
  const cause = error instanceof Error ? error.message : String(error);
  const next = retryMs === undefined ? '' : ` Grove tries again in ${Math.ceil(retryMs / 1000)} s.`;
  return { type: 'error', code: codeOf(error) ?? 'internal', message: cause + next };
}

const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 300_000;

/** How long to wait after so many failures in a row. */
export function backoff(failures: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS);
}
