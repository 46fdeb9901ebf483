import type { Clock } from '../store/change.js';

/** All that the parents had seen, and one more for the author. An automatic merge has no author to count. */
export function nextClock([first, ...others]: readonly Clock[], author: string | undefined): Clock {
  const clock = new Map(first);
  for (const other of others) {
    for (const [name, count] of other) clock.set(name, Math.max(clock.get(name) ?? 0, count));
  }
  return author === undefined ? clock : clock.set(author, (clock.get(author) ?? 0) + 1);
}
