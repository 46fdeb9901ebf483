/** Finds where a passage of one version of a text stands in another. It is pure, and needs no marks in the text. */

import type { Span } from '../api/places.js';
import { GroveError } from '../errors.js';
import { Comparison } from './comparison.js';

export interface TracePassageOptions {
  readonly before: string;
  readonly after: string;
  /** The passage, as JavaScript string offsets in `after`. */
  readonly start: number;
  readonly end: number;
}

/**
 * The ranges of `before` that a range of `after` came from, in the order of `before`: kept, reworded, moved, split or
 * joined. There are none if it is new. With the texts swapped, it says what became of a passage.
 *
 * ```ts
 * tracePassage({ before: 'It rained. We left the house.', after: 'We left the house early. It rained.', start: 0, end: 24 });
 * // [{ start: 11, end: 29 }]
 * ```
 */
export function tracePassage({ before, after, start, end }: TracePassageOptions): Span[] {
  if (typeof before !== 'string' || typeof after !== 'string') {
    throw new GroveError('usage', '`before` and `after` must both be strings.');
  }
  if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || start > end || end > after.length) {
    throw new GroveError(
      'usage',
      `${start} to ${end} is not a range of \`after\`, which has ${after.length} characters.`,
    );
  }
  return new Comparison(before, after).origins({ start, end });
}
