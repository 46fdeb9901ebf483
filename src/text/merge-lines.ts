import diff3 from 'diff3';
import { anchorsOf } from './anchors.js';
import { filledLinesOf, linesOf } from './lines.js';
import { type Chunk, type Insertions, mergeWords } from './merge-words.js';
import { mapVersions, type Versions } from './passage.js';
import { fenceAfter } from './tokens.js';

/** diff3 is quadratic on unrelated texts. A piece with more lines than this goes straight to the word merge. */
const MOST_LINES = 400;

/** Merges whole lines of text: by line, then by word where lines collide. Every chunk is whole lines. */
export function mergeLines(texts: Versions<string>, insertions: Insertions): Chunk[] {
  let fence = '';
  const chunks = piecesOf(mapVersions(texts, filledLinesOf))
    .flatMap(mergePiece)
    .flatMap((chunk) => {
      const merged = typeof chunk === 'string' ? [chunk] : mergeWords(chunk, fence, insertions);
      for (const line of linesOf(typeof chunk === 'string' ? chunk : chunk.base)) fence = fenceAfter(line, fence);
      return merged;
    });
  return widenToLines(chunks);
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
  return diff3(lines.left, lines.base, lines.right).map((region) => {
    if ('ok' in region) return region.ok.join('');
    const { o, a, b } = region.conflict;
    return { base: o.join(''), left: a.join(''), right: b.join('') };
  });
}

/** Grows each conflict to the ends of its lines, and gives back the lines that all its versions share. */
function widenToLines(chunks: readonly Chunk[]): Chunk[] {
  const widened: Chunk[] = [];
  let line: Versions<string> = { base: '', left: '', right: '' };
  let isOpen = false;
  const close = (): void => {
    widened.push(...withoutSharedLines(line));
    line = { base: '', left: '', right: '' };
    isOpen = false;
  };
  for (const chunk of chunks) {
    if (typeof chunk !== 'string') {
      line = { base: line.base + chunk.base, left: line.left + chunk.left, right: line.right + chunk.right };
      isOpen = true;
      if (Object.values(line).every((text) => text === '' || text.endsWith('\n'))) close();
      continue;
    }
    const [first, last] = [chunk.indexOf('\n') + 1, chunk.lastIndexOf('\n') + 1];
    if (first > 0) {
      line = mapVersions(line, (text) => text + chunk.slice(0, first));
      close();
      widened.push(chunk.slice(first, last));
    }
    line = mapVersions(line, (text) => text + chunk.slice(last));
  }
  if (isOpen || line.base) close();
  return widened;
}

function withoutSharedLines(texts: Versions<string>): Chunk[] {
  if (texts.left === texts.right) return [texts.left];
  const lines = mapVersions(texts, linesOf);
  const { base, left, right } = lines;
  const most = Math.min(base.length, left.length, right.length);
  const isShared = (index: number): boolean => base.at(index) === left.at(index) && base.at(index) === right.at(index);
  let [head, tail] = [0, 0];
  while (head < most && isShared(head)) head++;
  while (head + tail < most && isShared(-tail - 1)) tail++;
  return [
    base.slice(0, head).join(''),
    mapVersions(lines, (version) => version.slice(head, version.length - tail).join('')),
    base.slice(base.length - tail).join(''),
  ];
}
