/** Keeps memory flat while a long history is taken in. */
import { setImmediate } from 'node:timers/promises';
import type { Database } from '../store/database.js';

const CHANGES_AT_ONCE = 16;
const MOST_STAGED = 2 ** 20;

/** Call it after each whole change. */
export type Pace = () => Promise<void>;

/**
 * Node frees a zlib stream only between turns of its event loop, so a loop that never waits keeps them all. With a
 * `database`, what is staged is also committed in parts, which only a store that has no branch yet can afford.
 */
export function pacer(database?: Database): Pace {
  let count = 0;
  return async () => {
    if (database && database.stagedBytes > MOST_STAGED) await database.commit();
    else if (++count % CHANGES_AT_ONCE === 0) await setImmediate();
  };
}
