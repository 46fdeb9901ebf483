import { type Chunk, isClean } from './chunks.js';
import { type Cluster, clustersOf, HANDS, type Hand, type Insertions, otherOf, within } from './clusters.js';
import { contains } from './contains.js';
import { strayedEdits } from './lost-edits.js';
import { mergeWithMoves } from './merge-moves.js';
import { mapVersions, swapSides, type Versions } from './mergeable.js';
import { type Ruling, writeRulings } from './rulings.js';
import {
  type Excerpt,
  endsSentence,
  excerptOf,
  hasSameWords,
  type Token,
  type Tokens,
  textOf,
  tokenize,
  weightOf,
} from './tokens.js';
import { isSpelledAlike, withTypography } from './typography.js';

/** Merges whole lines word by word. */
export function mergeWords(excerpts: Versions<Excerpt>, insertions: Insertions): Chunk[] {
  // Ties are broken by the sides' texts, never by which of them is left.
  if (excerpts.left.text > excerpts.right.text) {
    const chunks = mergeWords(swapSides(excerpts), insertions);
    return chunks.map((chunk) => (typeof chunk === 'string' ? chunk : swapSides(chunk)));
  }
  let tokens = mapVersions(excerpts, tokenize);
  let clusters = clustersOf(tokens, insertions);
  if (typographyClashes(clusters, tokens)) {
    tokens = mapVersions(tokens, (version) => version.map((token) => ({ ...token, spelling: token.text })));
    clusters = clustersOf(tokens, insertions);
  }
  // Commenting text out removes it as a deletion does, and the other side's edit would vanish with it.
  const isHidden = (name: keyof Versions<Tokens>, at: Versions<number>): boolean =>
    tokens[name][at[name]]?.isCommented ?? false;
  const isBuried = ({ start, end, hands }: Cluster): boolean =>
    HANDS.some((hand) => !hands.has(hand) && isHidden(hand, start) && isHidden(hand, end) && !isHidden('base', start));
  const rulings = clusters.map((cluster) => ({
    ...cluster,
    take: isBuried(cluster) ? [] : judge(cluster, tokens, insertions),
  }));
  return writeRulings(widenToSentences(rulings, tokens.base), tokens);
}

/** Merges a small text that stands by itself, such as a cell. If it is in conflict, all of it is. */
export function mergeFragment(texts: Versions<string>): Chunk[] {
  if (texts.left === texts.base || texts.left === texts.right) return [texts.right];
  if (texts.right === texts.base) return [texts.left];
  const whole = mapVersions(texts, excerptOf);
  const chunks = mergeWithMoves(whole, (excerpts) => mergeWords(excerpts, 'flag'));
  return isClean(chunks) && strayedEdits(chunks, whole).length === 0 ? chunks : [texts];
}

/** Whether a side gave a quote or dash a new form where the other gave it another, or commented it out. */
function typographyClashes(clusters: readonly Cluster[], tokens: Versions<Tokens>): boolean {
  const ends = mapVersions(tokens, ({ length }) => length);
  return [...clusters, { start: ends }].some(({ start: end }, index) => {
    const { base, left, right } = within(
      { start: clusters[index - 1]?.end ?? { base: 0, left: 0, right: 0 }, end },
      tokens,
    );
    return base.some((was, at) => {
      const isLost = (own: Token, other: Token): boolean =>
        own.text !== was.text &&
        own.text !== other.text &&
        (other.text !== was.text || (other.isCommented && !was.isCommented));
      return isLost(left[at]!, right[at]!) || isLost(right[at]!, left[at]!);
    });
  });
}

function judge(cluster: Cluster, tokens: Versions<Tokens>, insertions: Insertions): Hand[] {
  const own = within(cluster, tokens);
  // The form of a mark goes with the mark when words within a sentence give way to others, but not with a cut or a move.
  const rewords = (hand: Hand): boolean =>
    weightOf(own[hand]) > 0 && !hasSameWords(own.base, own[hand]) && !own.base.some(endsSentence);
  const keepsForms = (hand: Hand): boolean => withTypography(own, hand) !== undefined || rewords(hand);
  if (cluster.hands.size === 1) return [...cluster.hands].filter(keepsForms);
  const [first, second]: [Hand, Hand] = textOf(own.left) <= textOf(own.right) ? ['left', 'right'] : ['right', 'left'];
  if (isSpelledAlike(own.left, own.right)) return [first, second].filter(keepsForms).slice(0, 1);
  if (contains(own.base, own[second], own[first]) && keepsForms(first)) return [first];
  if (contains(own.base, own[first], own[second]) && keepsForms(second)) return [second];
  // A comma that was mended in a sentence goes with the sentence. If that was only moved, the comma is carried or flagged.
  const cutter = HANDS.find((hand) => own[hand].length === 0);
  if (cutter && weightOf(own.base) > 0 && hasSameWords(own.base, own[otherOf(cutter)])) return [cutter];
  return own.base.length === 0 && insertions === 'keep' ? [first, second] : [];
}

/** Grows each conflict to whole sentences, so that every side of it is a sentence that somebody wrote. */
function widenToSentences(rulings: readonly Ruling[], base: Tokens): Ruling[] {
  const widened: Ruling[] = [];
  const moved = (at: Versions<number>, by: number): Versions<number> => mapVersions(at, (position) => position + by);
  for (let index = 0; index < rulings.length; index++) {
    let { start, end, take } = rulings[index]!;
    while (take.length === 0 && !endsSentence(base[start.base - 1])) {
      start = widened.at(-1)?.end.base === start.base ? widened.pop()!.start : moved(start, -1);
    }
    while (take.length === 0 && end.base < base.length && !endsSentence(base[end.base - 1])) {
      end = rulings[index + 1]?.start.base === end.base ? rulings[++index]!.end : moved(end, 1);
    }
    widened.push({ start, end, take });
  }
  return widened;
}
