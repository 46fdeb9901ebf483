import diff3 from 'diff3';
import { rangeAt } from '../markdown/search.js';
import { anchorsOf } from './anchors.js';
import { type Chunk, settledText, widenToLines } from './chunks.js';
import type { Hand, Insertions } from './clusters.js';
import { type Definition, definitionsOf } from './definitions.js';
import { doubledPhrases, phrasesOf } from './doubles.js';
import { filledLinesOf } from './lines.js';
import { strayedEdits } from './lost-edits.js';
import { mergeDefinitions } from './merge-definitions.js';
import { mergeTables } from './merge-tables.js';
import { mergeWords } from './merge-words.js';
import { mapVersions, type Versions } from './mergeable.js';
import type { Excerpt } from './tokens.js';

/** diff3 is quadratic on unrelated texts. A piece with more lines than this goes straight to the word merge. */
const MOST_LINES = 200;

interface Piece {
  readonly start: Versions<number>;
  readonly texts: Versions<string>;
  readonly chunks: readonly Chunk[];
}

/** Lines that both sides changed, and how many lines of their piece stand above them. */
interface Collision {
  readonly texts: Versions<string>;
  readonly above: Versions<number>;
}

/** Merges whole texts: tables by cell, and the rest by line, then by word where lines collide. Every chunk is whole lines. */
export function mergeLines(whole: Versions<Excerpt>, insertions: Insertions): Chunk[] {
  const definitions = mapVersions(whole, ({ text, structure }) => definitionsOf(text, structure));
  const byWord = (excerpts: Versions<Excerpt>): Chunk[] => {
    const [texts, chunks] = [mapVersions(excerpts, ({ text }) => text), mergeWords(excerpts, insertions)];
    return insertions === 'flag' && doubledPhrases(texts, settledText(chunks), 'any').size > 0 ? [texts] : chunks;
  };
  const pieces: Piece[] = [];
  let at = { base: 0, left: 0, right: 0 };
  const add = (piece: Omit<Piece, 'start'>): void => {
    pieces.push({ ...piece, start: at });
    at = mapVersions(at, (offset, name) => offset + piece.texts[name].length);
  };
  const textsUpTo = (end: Versions<number>): Versions<string> =>
    mapVersions(whole, ({ text }, name) => text.slice(at[name], end[name]));
  const mergeUpTo = (end: Versions<number>): void => {
    for (const lines of piecesOf(mapVersions(textsUpTo(end), filledLinesOf))) {
      const chunks = mergePiece(lines).flatMap((region) => {
        if (typeof region === 'string') return region;
        const excerpts = mapVersions(whole, ({ structure }, name) => {
          const start = at[name] + lines[name].slice(0, region.above[name]).join('').length;
          return { text: region.texts[name], start, structure };
        });
        return mergeDefinitions(excerpts, definitions, byWord) ?? byWord(excerpts);
      });
      add({ texts: mapVersions(lines, (version) => version.join('')), chunks });
    }
  };
  for (const { start, end, chunks } of mergeTables(whole, insertions)) {
    mergeUpTo(start);
    add({ texts: textsUpTo(end), chunks });
  }
  mergeUpTo(mapVersions(whole, ({ text }) => text.length));
  return widenToLines(flagDoubleMoves(flagDoubleDefinitions(flagStrayedEdits(pieces, whole), definitions)));
}

/** An edit that missed its sentence is in conflict with whatever took that sentence away. */
function flagStrayedEdits(pieces: readonly Piece[], whole: Versions<Excerpt>): readonly Piece[] {
  const isMixed = ({ texts }: Piece): boolean => new Set(Object.values(texts)).size === 3;
  if (!pieces.some(isMixed)) return pieces;
  const strayed = strayedEdits(
    pieces.flatMap(({ chunks }) => chunks),
    whole,
  );
  const holdsStrayed = ({ start, texts }: Piece): boolean =>
    strayed.some((sentence) => sentence.end > start.base && sentence.start < start.base + texts.base.length);
  return pieces.map((piece) => (isMixed(piece) && holdsStrayed(piece) ? { ...piece, chunks: [piece.texts] } : piece));
}

/** Of two definitions of one label, Markdown shows only one. Two that the sides put in different places are both flagged. */
function flagDoubleDefinitions(
  pieces: readonly Piece[],
  definitions: Versions<readonly Definition[]>,
): readonly Piece[] {
  const { base, left, right } = mapVersions(definitions, (all) => new Map(all.map((one) => [one.key, one])));
  const doubled = [...left.values()].filter(
    ({ key, body }) => !base.has(key) && (right.get(key)?.body ?? body) !== body,
  );
  if (doubled.length === 0) return pieces;
  const ranges = (hand: Hand) =>
    pieces.map((piece) => ({ start: piece.start[hand], end: piece.start[hand] + piece.texts[hand].length, piece }));
  const [inLeft, inRight] = [ranges('left'), ranges('right')];
  const flagged = new Set(
    doubled.flatMap(({ key, start }) => {
      const places = [rangeAt(inLeft, start)?.piece, rangeAt(inRight, right.get(key)!.start)?.piece];
      return places[0] === places[1] ? [] : places;
    }),
  );
  return pieces.map((piece) => (flagged.has(piece) ? { ...piece, chunks: [piece.texts] } : piece));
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

function mergePiece(lines: Versions<string[]>): (string | Collision)[] {
  const texts = mapVersions(lines, (version) => version.join(''));
  if (texts.left === texts.base || texts.left === texts.right) return [texts.right];
  if (texts.right === texts.base) return [texts.left];
  if (Math.max(lines.base.length, lines.left.length, lines.right.length) > MOST_LINES)
    return [{ texts, above: { base: 0, left: 0, right: 0 } }];
  // diff3 assigns to an undeclared `ed`, which throws in a strict-mode bundle unless that global exists.
  if (!('ed' in globalThis)) Reflect.set(globalThis, 'ed', 0);
  return diff3(lines.left, lines.base, lines.right).map((region) => {
    if ('ok' in region) return region.ok.join('');
    const { o, a, b, oIndex, aIndex, bIndex } = region.conflict;
    return {
      texts: { base: o.join(''), left: a.join(''), right: b.join('') },
      above: { base: oIndex, left: aIndex, right: bIndex },
    };
  });
}
