/** What each of a document's attempts said that none before it had. It is all that a search has to read. */
import type { History } from '../history/history.js';
import type { Row } from '../history/log-index.js';
import type { AttemptEntry } from '../store/change.js';
import { short } from '../store/hash.js';
import { changedParagraphs } from './changed.js';

export interface Novelty {
  /** Whole paragraphs of UTF-8, a byte to a character: most are never decoded. */
  readonly bytes: string;
  /** The attempt's own, and not what was said of it later. */
  readonly reason: string;
  /** The start of its blob's hash. */
  readonly blob: string;
}

export interface Digest {
  /** One for each attempt, oldest first. */
  readonly novelties: readonly Novelty[];
  /** The last attempt's whole text, unless that was not worth keeping. */
  readonly latest: Buffer;
}

export const NO_DIGEST: Digest = { novelties: [], latest: Buffer.alloc(0) };

const BREAK = '\n\n';

/** `rows` are oldest first, and a digest of the first of them is carried on. It is not `complete` if a blob was absent. */
export function digestOf(
  { objects, graph }: History,
  rows: readonly Row[],
  { novelties: known, latest }: Digest = NO_DIGEST,
): Digest & { complete: boolean } {
  const seen = new Set(known.flatMap(({ bytes }) => bytes.split(BREAK)));
  let previous = latest;
  let complete = true;
  const added = rows.slice(known.length).map((row): Novelty => {
    // Loading an attempt would work out its id, which is not needed.
    const { blob, reason = '' } = objects.change(graph.at(row).id).log[row.index] as AttemptEntry;
    const isThere = objects.has('blob', blob);
    const whole = isThere ? objects.read('blob', blob) : previous;
    const changed = changedParagraphs(previous, whole).toString('latin1').split(BREAK);
    // Joining copies them. A slice would keep alive the whole text that it was cut from.
    const bytes = [...changed.filter((paragraph) => !seen.has(paragraph)), ''].join(BREAK);
    for (const paragraph of bytes.split(BREAK)) seen.add(paragraph);
    previous = whole;
    complete &&= isThere;
    return { bytes, reason, blob: short(blob) };
  });
  return { novelties: [...known, ...added], latest: previous, complete };
}
