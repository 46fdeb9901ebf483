/** A document's log as a list. Most of a long one is plain saves, which are kept decoded, since they hardly change. */
import type { Attempt, LogOptions } from '../api/history.js';
import { Derived } from '../workspace/derived.js';
import type { Session } from '../workspace/session.js';
import type { AttemptList } from './attempt-info.js';

/** Fewer attempts than this are as quick to decode again. */
const WORTH_KEEPING = 16;

/** Newest first. */
function everyAttempt(session: Session, list: AttemptList): Attempt[] {
  const { log } = list;
  const rows = log.rows('attempts');
  const cache = new Derived(session, 'log1', log.doc, rows.toReversed());
  const kept: (Attempt | null)[] = JSON.parse(cache.read()?.toString() ?? '[]');
  const fresh = rows.length - kept.length;
  const all = rows.map((row, place) => {
    const plain = kept[place - fresh];
    return plain && list.isPlain(plain) ? list.placed(plain, place) : list.info(log.load(row), place);
  });
  if (fresh >= WORTH_KEEPING) {
    cache.write(Buffer.from(JSON.stringify(all.map((attempt) => (list.isPlain(attempt) ? attempt : null)))));
  }
  return all;
}

function* latestAttempts(list: AttemptList): Generator<Attempt> {
  for (const [place, row] of list.log.rows('attempts').entries()) yield list.info(list.log.load(row), place);
}

/** Newest first. */
export function listAttempts(session: Session, list: AttemptList, options: LogOptions): Attempt[] {
  const { limit = Infinity, status } = options;
  const { length } = list.log.rows('attempts');
  const found: Attempt[] = [];
  for (const attempt of limit >= length && length >= WORTH_KEEPING
    ? everyAttempt(session, list)
    : latestAttempts(list)) {
    if (found.length >= limit) break;
    if (!status || attempt.status === status) found.push(list.withTexts(attempt, options));
  }
  return found;
}
