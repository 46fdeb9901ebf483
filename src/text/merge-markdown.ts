/** Merges whole lines of Markdown, with the help of its lists and of what was moved. */
import type { Chunk } from './chunks.js';
import type { Insertions } from './clusters.js';
import { mergeLines } from './merge-lines.js';
import { unmarkLists } from './merge-lists.js';
import { mergeWithMoves } from './merge-moves.js';
import { mergeSortedInsertions } from './merge-sorted.js';
import { mapVersions, type Versions } from './mergeable.js';
import { excerptOf } from './tokens.js';

/** Every chunk is whole lines. */
export function mergeMarkdown(texts: Versions<string>, insertions: Insertions): Chunk[] {
  const excerpts = mapVersions(texts, excerptOf);
  const unmarked = unmarkLists(excerpts);
  const chunks = mergeWithMoves(unmarked ? mapVersions(unmarked.texts, excerptOf) : excerpts, (whole) =>
    mergeLines(whole, insertions),
  );
  return mergeSortedInsertions(unmarked ? unmarked.mark(chunks) : chunks);
}
