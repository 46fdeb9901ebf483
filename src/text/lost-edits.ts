/** Checks a finished merge for edits that went missing, because a diff sees a move as a cut and an insertion. */
import { lineEnd, lineStart, rangeAt } from '../markdown/search.js';
import type { Range } from '../markdown/structure.js';
import { type Chunk, countConflicts, joinSettled, widenToLines } from './chunks.js';
import { HANDS, type Hand, otherOf } from './clusters.js';
import { phrasesOf, tally } from './doubles.js';
import type { Matching } from './matching.js';
import { bothSides, flatten, type Mergeable, mapVersions, type Versions } from './mergeable.js';
import { type Terms, termsOf } from './similarity.js';
import { type Excerpt, excerptOf, tokenize } from './tokens.js';
import { matchUnits, sentenceUnits, type Unit, type UnitsOf, unwrapped } from './units.js';
import { wordsOf } from './words.js';

/** Searching the whole merge for a sentence is quicker than matching up the sentences, until it is done this often. */
const FEW_SEARCHES = 200;

/** Without white space, or the marks that begin the lines of a quotation. */
const squeezed = (text: string): string => text.replace(/[\s>]+/g, '');

/** Each side's units are matched with the base's when that is first needed. */
function matchingsOf(units: Versions<readonly Unit[]>): (hand: Hand) => Matching<Unit> {
  const matchings: Partial<Record<Hand, Matching<Unit>>> = {};
  return (hand) => (matchings[hand] ??= matchUnits(units.base, units[hand]));
}

/**
 * Text that one side moved and the other cut, in whole or in part, would come back unnoticed, since both removed those
 * words from their old place. So a unit that stands in the merged text as its mover has it, though the other side cut it,
 * is flagged.
 */
export function flagRevived(chunks: Chunk[], texts: Versions<Excerpt>, unitsOf: UnitsOf): Chunk[] {
  const units = mapVersions(texts, unitsOf);
  const counts = mapVersions(units, (all) => tally(all.map(({ key }) => key)));
  const disputed = unwrapped(chunks.flatMap((chunk) => (typeof chunk === 'string' ? [] : chunk.base)).join(''));
  const matchingOf = matchingsOf(units);
  /** By the text that the other side has for it. */
  const cuts = new Map<string, { cutter: Hand; was: number }>();
  units.base.forEach(({ key }, was) => {
    const changers = HANDS.filter((hand) => !counts[hand].has(key));
    if (changers.length === 0 || counts.base.get(key) !== 1 || (changers[1] && disputed.includes(key))) return;
    const cutter = changers[1] ? HANDS.find((hand) => !matchingOf(hand).successor(was)) : changers[0];
    if (!cutter) return;
    const kept = changers[1] ? matchingOf(otherOf(cutter)).successor(was)?.key : key;
    if (kept && counts[otherOf(cutter)].get(kept) === 1) cuts.set(kept, { cutter, was });
  });
  if (cuts.size === 0) return chunks;

  const wholes: Partial<Record<Hand, string>> = {};
  const flagged = joinSettled(chunks).flatMap((chunk) => {
    if (typeof chunk !== 'string') return chunk;
    const parts: Chunk[] = [];
    let done = 0;
    for (const unit of unitsOf(excerptOf(chunk))) {
      const text = unit.key;
      const cut = cuts.get(text);
      if (!cut || phrasesOf(text).length === 0 || disputed.includes(text)) continue;
      const { cutter, was } = cut;
      wholes[cutter] ??= squeezed(texts[cutter].text);
      if (wholes[cutter].includes(squeezed(text))) continue;
      const rest = matchingOf(cutter).successor(was)?.text ?? '';
      const { start, end } = rest ? unit : withItsSpace(chunk, unit);
      const revived = chunk.slice(Math.max(done, start), end);
      parts.push(chunk.slice(done, start), { base: revived, left: revived, right: revived, [cutter]: rest });
      done = end;
    }
    return [...parts, chunk.slice(done)];
  });
  return countConflicts(flagged) > countConflicts(chunks) ? widenToLines(flagged) : chunks;
}

/** What goes when a unit is cut: its lines if it has them to itself, and otherwise the space on one side of it. */
function withItsSpace(text: string, { start, end }: Range): Range {
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  const after = text.slice(end, to);
  if (after.trim() !== '') return { start, end: to - after.trimStart().length };
  const before = text.slice(from, start);
  // A list item's number is no word of its line.
  return wordsOf(before).some((word) => /\D/.test(word))
    ? { start: from + before.trimEnd().length, end }
    : { start: from, end: to + 1 };
}

/** Whether an edit brought a word or a mark, and did not only cut some. */
function isTypedIn(before: string, after: string): boolean {
  const inkOf = (text: string) => tally(tokenize(excerptOf(text)).flatMap((token) => token.text.trim() || []));
  const known = inkOf(before);
  return [...inkOf(after)].some(([piece, count]) => count > (known.get(piece) ?? 0));
}

const hasOtherWords = (before: string, after: string): boolean =>
  wordsOf(before.toLowerCase()).join(' ') !== wordsOf(after.toLowerCase()).join(' ');

/** Whether a side has something new where a unit of the base stood, which may be that unit reworded. */
function isReplaced({ base, side, places, origins }: Matching<Unit>, was: number): boolean {
  return [-1, 1].some((step) => {
    let neighbour = was + step;
    while (base[neighbour] && !places.has(neighbour)) neighbour += step;
    const beside = (places.get(neighbour) ?? (step < 0 ? -1 : side.length)) - step;
    return side[beside] !== undefined && (origins.get(beside) ?? was) === was;
  });
}

/**
 * The base's sentences in which one side typed, and which the other only moved or cut, whose new wording is not in the
 * merge. A diff took a like sentence for such a one reworded, and the edit went to that, or nowhere.
 */
export function strayedEdits(chunks: readonly Chunk[], texts: Versions<Excerpt>): Range[] {
  const units = mapVersions(texts, sentenceUnits);
  const counts = mapVersions(units, (all) => tally(all.map(({ key }) => key)));
  const matchingOf = matchingsOf(units);
  const terms: Partial<Record<keyof Versions<unknown>, Terms>> = {};
  const termsIn = (name: keyof Versions<unknown>): Terms => (terms[name] ??= termsOf(texts[name].text));

  return HANDS.flatMap((hand) => {
    const other = otherOf(hand);
    const isKept = ({ key }: Unit): boolean => counts[other].get(key) === counts.base.get(key);
    // The other side has lost each of its pairs of words, and most of the words themselves.
    const isGone = ({ text }: Unit): boolean => {
      const own = [...termsOf(text).counts.keys()];
      const remaining = own.filter(
        (term) => (termsIn(other).counts.get(term) ?? 0) >= termsIn('base').counts.get(term)!,
      );
      return own.length > 1 && 4 * remaining.length < own.length && !remaining.some((term) => term.includes(' '));
    };
    const merged = squeezed(chunks.map((chunk) => (typeof chunk === 'string' ? chunk : chunk[hand])).join(''));
    let searches = 0;
    return units[hand].flatMap(({ text, key, start }, now) => {
      // The rows of a table are followed by its own merge.
      if (counts.base.has(key) || rangeAt(texts[hand].structure.tables, start)) return [];
      const sought = squeezed(text);
      if (++searches <= FEW_SEARCHES && merged.includes(sought)) return [];
      const origin = matchingOf(hand).origins.get(now);
      if (origin === undefined) return [];
      const was = units.base[origin]!;
      const isOwn =
        isKept(was) || (hasOtherWords(was.text, text) && !isReplaced(matchingOf(other), origin) && isGone(was));
      return isOwn && !merged.includes(sought) && isTypedIn(was.text, text) ? was : [];
    });
  });
}

/** Whether a merge that was made another way lacks an edit to a sentence that was moved or cut. */
export function missesMove(merged: Mergeable, versions: Versions<Mergeable>): boolean {
  const texts = mapVersions(versions, (mergeable) => excerptOf(flatten(mergeable, bothSides)));
  const chunks = merged.map((part) =>
    typeof part === 'string' ? part : { base: part.base, left: bothSides(part), right: bothSides(part) },
  );
  return strayedEdits(chunks, texts).length > 0 || flagRevived(chunks, texts, sentenceUnits) !== chunks;
}
