import type { Chunk } from './chunks.js';
import { HANDS, type Hand, otherOf, type Span, within } from './clusters.js';
import { mapVersions, type Versions } from './mergeable.js';
import { rewrapSpace, seamSpace, spaceMerger } from './spacing.js';
import { endsBlock, hasSameWords, type Token, type Tokens, textOf } from './tokens.js';
import { withTypography } from './typography.js';

/** A span, and whose tokens stand in it, in order. With nobody's, it is a conflict. */
export interface Ruling extends Span {
  readonly take: readonly Hand[];
}

/** Writes out the rulings of a word merge, and the unchanged words between them. */
export function writeRulings(rulings: readonly Ruling[], tokens: Versions<Tokens>): Chunk[] {
  const chunks: Chunk[] = [];
  const spacesAt = (at: Versions<number>): Versions<string> =>
    mapVersions(tokens, (version, name) => version[at[name]]?.lead ?? '');
  const edgeSpace = (at: Versions<number>, hand: Hand, outward: -1 | 0): string => {
    const spaces = spacesAt(at);
    const other = otherOf(hand);
    // A dash that the other side lengthened brings its own spacing.
    const [was, is] = [tokens.base[at.base + outward], tokens[other][at[other] + outward]];
    if (was?.kind === 'mark' && was.spelling === is?.spelling && was.text !== is.text && spaces[hand] === spaces.base)
      return spaces[other];
    return rewrapSpace(spaces.base, spaces[hand], spaces[other], tokens[hand][at[hand]]);
  };
  const keptSpace = spaceMerger();
  let at = { base: 0, left: 0, right: 0 };
  let merged = '';
  let previous: Token | undefined;
  /** The space that the ruling just written wants after it. */
  let owed: string | undefined;
  let isSeam = false;
  let isLineEmpty = true;
  let followsMarkup = false;

  const put = (run: Tokens, space: string): void => {
    if (run.length === 0) return;
    const lead = isSeam ? seamSpace(previous, run[0], space || (owed ?? '')) : space;
    merged += lead + textOf(run).slice(run[0]!.lead.length);
    [previous, owed, isSeam] = [run.at(-1), undefined, false];
    isLineEmpty = endsBlock(previous);
  };
  const keepUntil = (position: number): void => {
    for (; at.base < position; at = mapVersions(at, (index) => index + 1)) {
      // The three are spelled alike, but a side may have curled a quote or lengthened a dash. Code keeps its own.
      const { base, left, right } = mapVersions(tokens, (version, name) => version[at[name]]!);
      const token = right.isVerbatim || (left.text === base.text && !left.isVerbatim) ? right : left;
      // Each side cut a part of this line. Its end alone would be a blank line that nobody wrote.
      if (isLineEmpty && endsBlock(token) && !HANDS.some((hand) => endsBlock(tokens[hand][at[hand] - 1]))) continue;
      put([token], owed ?? keptSpace(spacesAt(at), previous));
    }
  };

  for (const ruling of rulings) {
    keepUntil(ruling.start.base);
    const own = within(ruling, tokens);
    for (const hand of ruling.take) {
      isSeam ||= owed !== undefined;
      const isMarkup = hasSameWords(own.base, own[hand]);
      let space = edgeSpace(ruling.start, hand, -1);
      // Where a new mark meets the other side's new word, the mark decides whether a space parts them.
      if (isSeam && followsMarkup && own.base.length > 0) space = owed ?? space;
      else if (isSeam && isMarkup && previous?.kind === 'word') owed = undefined;
      put(withTypography(own, hand) ?? own[hand], space);
      followsMarkup = isMarkup;
      const after = own.base.length === 0 ? spacesAt(ruling.end)[hand] : edgeSpace(ruling.end, hand, 0);
      owed = after || (owed ?? '');
    }
    if (ruling.take.length === 0) {
      const after = spacesAt(ruling.end);
      const texts = mapVersions(own, (run, name) => {
        const next = run[0] ?? tokens[name][ruling.end[name]];
        const text = (textOf(run) + after[name]).slice(next?.lead.length);
        return (owed === undefined ? (next?.lead ?? '') : seamSpace(previous, next, next?.lead || owed)) + text;
      });
      chunks.push(merged, texts);
      merged = '';
      // The conflict holds the space after it, so what follows begins as a line does.
      [previous, owed, isSeam] = [undefined, '', false];
      isLineEmpty = false;
    }
    at = ruling.end;
  }
  keepUntil(tokens.base.length);
  return [...chunks, merged];
}
