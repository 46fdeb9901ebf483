/** A diff does not see the form of a quote or a dash, so a new form has to be carried over the other side's edit. */
import { type Hand, otherOf } from './clusters.js';
import { tally } from './doubles.js';
import { mapVersions, type Versions } from './mergeable.js';
import { spell, type Tokens } from './tokens.js';

export const isSpelledAlike = (a: Tokens, b: Tokens): boolean => spell(a).join('\0') === spell(b).join('\0');

/**
 * A side's edit, in which the quotes and dashes that it kept have the form that the other side gave them. Undefined if
 * one of those forms has no place in it.
 */
export function withTypography(own: Versions<Tokens>, hand: Hand): Tokens | undefined {
  const otherHand = otherOf(hand);
  const other = own[otherHand];
  if (!isSpelledAlike(other, own.base)) {
    const counts = mapVersions(own, (tokens) => tally(tokens.map(({ text }) => text)));
    const count = (name: keyof Versions<Tokens>, text: string): number => counts[name].get(text) ?? 0;
    const isLost = other.some(
      ({ text, spelling }) =>
        text !== spelling && count(otherHand, text) > Math.max(count('base', text), count(hand, text)),
    );
    return isLost ? undefined : own[hand];
  }
  const changed = new Set(own.base.filter(({ text }, at) => text !== other[at]!.text).map(({ text }) => text));
  const forms = other.filter((_, at) => changed.has(own.base[at]!.text));
  const kept = own[hand].filter(({ text, isVerbatim }) => changed.has(text) && !isVerbatim);
  if (!isSpelledAlike(kept, forms)) {
    // The side may have given them those forms itself.
    const texts = tally(own[hand].map(({ text }) => text));
    const wanted = tally(other.filter(({ text }, at) => text !== own.base[at]!.text).map(({ text }) => text));
    return [...wanted].every(([text, count]) => (texts.get(text) ?? 0) >= count) ? own[hand] : undefined;
  }
  let turn = 0;
  return own[hand].map((token) => (token === kept[turn] ? { ...token, text: forms[turn++]!.text } : token));
}
