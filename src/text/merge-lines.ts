import diff3 from 'diff3';
import { anchorsOf } from './anchors.js';
import { type Chunk, settledText, widenToLines } from './chunks.js';
import type { Insertions } from './clusters.js';
import { doubledPhrases, phrasesOf } from './doubles.js';
import { filledLinesOf, linesOf } from './lines.js';
import { mergeWords } from './merge-words.js';
import { mapVersions, type Versions } from './passage.js';
import { fenceAfter } from './tokens.js';

/** diff3 is quadratic on unrelated texts. A piece with more lines than this goes straight to the word merge. */
const MOST_LINES = 200;

interface Piece {
  readonly texts: Versions<string>;
  readonly chunks: readonly Chunk[];
}

/** Merges whole lines of text: by line, then by word where lines collide. Every chunk is whole lines. */
export function mergeLines(texts: Versions<string>, insertions: Insertions): Chunk[] {
  let fence = '';
  const pieces = piecesOf(mapVersions(texts, filledLinesOf)).map((lines) => ({
    texts: mapVersions(lines, (version) => version.join('')),
    chunks: mergePiece(lines).flatMap((chunk) => {
      const merged = typeof chunk === 'string' ? [chunk] : mergeCollision(chunk, fence, insertions);
      for (const line of linesOf(typeof chunk === 'string' ? chunk : chunk.base)) fence = fenceAfter(line, fence);
      return merged;
    }),
  }));
  return widenToLines(flagDoubleMoves(pieces));
}

function mergeCollision(texts: Versions<string>, fence: string, insertions: Insertions): Chunk[] {
  const chunks = mergeWords(texts, fence, insertions);
  return insertions === 'flag' && doubledPhrases(texts, settledText(chunks), 'any').size > 0 ? [texts] : chunks;
}

/** Text that both sides moved, each to another place, is in conflict at both places. */
function flagDoubleMoves(pieces: readonly Piece[]): Chunk[] {
  const isChanged = ({ texts }: Piece): boolean => texts.left !== texts.base || texts.right !== texts.base;
  const changed = pieces.filter(isChanged);
  const joined = (name: keyof Versions<string>): string => changed.map(({ texts }) => texts[name]).join('\n');
  const doubled = doubledPhrases(
    { base: joined('base'), left: joined('left'), right: joined('right') },
    changed.map(({ chunks }) => settledText(chunks)).join('\n'),
    'moved',
  );
  const holdsDouble = (piece: Piece): boolean =>
    doubled.size > 0 && isChanged(piece) && phrasesOf(settledText(piece.chunks)).some((phrase) => doubled.has(phrase));
  return pieces.flatMap((piece) => (holdsDouble(piece) ? [piece.texts] : piece.chunks));
}

/** Cuts the versions at the lines that occur once in each, in the same order. */
function piecesOf({ base, left, right }: Versions<string[]>): Versions<string[]>[] {
  const inRight = new Map(anchorsOf(base, right));
  const pieces: Versions<string[]>[] = [];
  let at = { base: 0, left: 0, right: 0 };
  for (const [b, l] of anchorsOf(base, left)) {
    const r = inRight.get(b);
    if (r === undefined) continue;
    const anchor = base.slice(b, b + 1);
    pieces.push(
      { base: base.slice(at.base, b), left: left.slice(at.left, l), right: right.slice(at.right, r) },
      { base: anchor, left: anchor, right: anchor },
    );
    at = { base: b + 1, left: l + 1, right: r + 1 };
  }
  return [...pieces, { base: base.slice(at.base), left: left.slice(at.left), right: right.slice(at.right) }];
}

function mergePiece(lines: Versions<string[]>): Chunk[] {
  const texts = mapVersions(lines, (version) => version.join(''));
  if (texts.left === texts.base || texts.left === texts.right) return [texts.right];
  if (texts.right === texts.base) return [texts.left];
  if (Math.max(lines.base.length, lines.left.length, lines.right.length) > MOST_LINES) return [texts];
  // diff3 assigns to an undeclared `ed`, which throws in a strict-mode bundle unless that global exists.
  if (!('ed' in globalThis)) Reflect.set(globalThis, 'ed', 0);
  return diff3(lines.left, lines.base, lines.right).map((region) => {
    if ('ok' in region) return region.ok.join('');
    const { o, a, b } = region.conflict;
    return { base: o.join(''), left: a.join(''), right: b.join('') };
  });
}
