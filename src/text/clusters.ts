/** Finds each side's edits in a word merge, and gathers those that stand too close to be judged apart. */
import { align, type Edit, joinEdits, sizeOf, slideEdits } from './align.js';
import { mapVersions, type Versions } from './mergeable.js';
import { hasSyllables } from './syllables.js';
import { endsBlock, endsSentence, hasSameWords, isOpaque, spell, type Token, type Tokens, weightOf } from './tokens.js';

export const HANDS = ['left', 'right'] as const;
export type Hand = (typeof HANDS)[number];

export const otherOf = (hand: Hand): Hand => (hand === 'left' ? 'right' : 'left');

/** What becomes of two insertions at one point. */
export type Insertions = 'flag' | 'keep';

/** A stretch of the three versions, as positions in their tokens. */
export interface Span {
  readonly start: Versions<number>;
  readonly end: Versions<number>;
}

export interface Cluster extends Span {
  readonly hands: ReadonlySet<Hand>;
}

type HandEdit = Edit & { readonly hand: Hand };

/** The most words that two edits may have between them and still be one rewrite. */
const CHANCE_WORDS = 2;

export function clustersOf(tokens: Versions<Tokens>, insertions: Insertions): Cluster[] {
  const edits = HANDS.flatMap((hand) => editsOf(tokens.base, tokens[hand]).map((edit) => ({ ...edit, hand }))).sort(
    (a, b) => a.from - b.from || a.to - b.to,
  );
  const clusters: Cluster[] = [];
  const shift = { left: 0, right: 0 };
  const at = (base: number): Versions<number> => ({ base, left: base + shift.left, right: base + shift.right });
  let latest: Partial<Record<Hand, HandEdit>> = {};
  for (const edit of edits) {
    const opposing = latest[otherOf(edit.hand)];
    const open = opposing && collide(opposing, edit, tokens, insertions) ? clusters.pop() : undefined;
    const start = open?.start ?? at(edit.from);
    shift[edit.hand] = edit.end - edit.to;
    latest = { ...(open && latest), [edit.hand]: edit };
    const hands = new Set(open?.hands).add(edit.hand);
    clusters.push({ start, end: at(Math.max(open?.end.base ?? 0, edit.to)), hands });
  }
  return clusters;
}

export function within({ start, end }: Span, tokens: Versions<Tokens>): Versions<Tokens> {
  return mapVersions(tokens, (version, name) => version.slice(start[name], end[name]));
}

function editsOf(base: Tokens, side: Tokens): Edit[] {
  const [a, b] = [spell(base), spell(side)];
  const rate = (which: 'a' | 'b', position: number): number => {
    const previous = (which === 'a' ? base : side)[position - 1];
    return endsBlock(previous) ? 2 : endsSentence(previous) ? 1 : 0;
  };
  // A rewrite keeps a "the" or a comma here and there by accident. Another's edit must not land on such an island.
  const isChance = (first: Edit, second: Edit): boolean => {
    if (second.from - first.to > Math.min(sizeOf(first), sizeOf(second), 4 * CHANCE_WORDS)) return false;
    const island = base.slice(first.to, second.from);
    return weightOf(island) <= CHANCE_WORDS && !island.some((token) => endsSentence(token) || isOpaque(token));
  };
  return joinEdits(slideEdits(align(a, b), a, b, rate), isChance);
}

/** A bracket is half of a link or an aside, whose other half may have changed with its words. */
function standsByItself(token: Token): boolean {
  return !endsBlock(token) && !/^[[\](){}<>]/.test(token.text);
}

/** Opposing edits need an unchanged word, or the end of a sentence or block, between them. */
function collide(first: HandEdit, second: HandEdit, tokens: Versions<Tokens>, insertions: Insertions): boolean {
  if (second.from < first.to || first.from === second.to) return true;
  const between = tokens.base.slice(first.to, second.from);
  if (weightOf(between) >= 1) return false;

  const added = ({ hand, start, end }: HandEdit): Tokens => tokens[hand].slice(start, end);
  const removed = ({ from, to }: HandEdit): Tokens => tokens.base.slice(from, to);
  // A new comma, capital or asterisk holds beside any word. Beside other marks it might be doubled, or left alone.
  const fitsBeside = (edit: HandEdit, neighbour: Token | undefined): boolean =>
    neighbour?.kind === 'word' &&
    hasSameWords(removed(edit), added(edit)) &&
    [...removed(edit), ...added(edit)].every(standsByItself);
  if (fitsBeside(first, added(second)[0])) return false;
  // A capital would no longer begin its sentence.
  if (weightOf(added(second)) === 0 && fitsBeside(second, added(first).at(-1))) return false;

  const adds = (edit: HandEdit, kind: Token['kind']): boolean => {
    const count = (some: Tokens): number => some.filter((token) => token.kind === kind).length;
    return count(added(edit)) > count(removed(edit));
  };
  // Each side put a new block or sentence here, though the diff drew their edges differently.
  const unit = between.some(endsBlock) ? 'break' : 'stop';
  if (insertions === 'flag' && adds(first, unit) && adds(second, unit)) return true;
  if (between.length > 0) return !between.some(endsSentence);

  // In Thai and its neighbours, a space ends a phrase.
  const [last, next] = [removed(first).at(-1), removed(second)[0]];
  if (last && next?.lead && hasSyllables(last.text) && hasSyllables(next.text)) return false;

  const ends = [tokens.base[first.to - 1], tokens[first.hand][first.end - 1]];
  if (ends.every(endsBlock)) return false;
  const touched = [...removed(second), ...added(second)];
  return !ends.every(endsSentence) || touched.some((token) => endsBlock(token) || isOpaque(token));
}
