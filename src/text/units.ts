/** The blocks and sentences of a text, and which of them a side kept, moved or edited. */
import type { Range } from '../markdown/structure.js';
import { Matching } from './matching.js';
import { resemblance } from './similarity.js';
import type { Excerpt } from './tokens.js';

export interface Unit extends Range {
  readonly text: string;
  /** Its text, however it is wrapped. */
  readonly key: string;
}

export type UnitsOf = (excerpt: Excerpt) => readonly Unit[];

/** The least that a text has in common with the one it was edited from. Below that it was replaced. */
const ALIKE = 0.3;
const FEW = 50;
const SENTENCE = /\S(?:.*?(?:[.!?…]["'”’)*_]*(?=\s)|[。！？।។။])|.*)/gs;

export const unwrapped = (text: string): string => text.replace(/\s\s+|[^\S ]/g, ' ');

const unitAt = (start: number, text: string): Unit => ({ start, end: start + text.length, text, key: unwrapped(text) });

/** A merge asks for the units of one text many times. */
function remembered(unitsOf: UnitsOf): UnitsOf {
  const known = new WeakMap<Excerpt, readonly Unit[]>();
  return (excerpt) => {
    if (!known.has(excerpt)) known.set(excerpt, unitsOf(excerpt));
    return known.get(excerpt)!;
  };
}

export const blockUnits = remembered(({ text, structure }) =>
  structure.blocks.map(({ start, end }) => unitAt(start, text.slice(start, end))),
);

export const sentenceUnits = remembered((excerpt) =>
  blockUnits(excerpt).flatMap((block, index) => {
    if (excerpt.structure.blocks[index]!.kind !== 'paragraph') return block;
    return [...block.text.matchAll(SENTENCE)].map(({ 0: text, index: at }) => unitAt(block.start + at, text));
  }),
);

/** The pairs of words at the two ends of a text. */
function outerPairs({ text }: Unit): string[] {
  return [text.slice(0, 60), text.slice(-60)].flatMap((end) =>
    end.split(/\s+/).map((word, at, words) => `${word} ${words[at + 1]}`),
  );
}

export function matchUnits(base: readonly Unit[], side: readonly Unit[]): Matching<Unit> {
  const isAlike = (was: Unit, now: Unit): boolean => resemblance(was.text, now.text) >= ALIKE;
  const matching = new Matching(base, side).byText(({ key }) => key);
  // In a long text that was rewritten throughout, a search is slow and finds only chance.
  if (matching.places.size === 0 && base.length > FEW) return matching;
  return matching
    .byFeatures(({ key }) => key.match(SENTENCE) ?? [], isAlike)
    .inPlace(isAlike)
    .byFeatures(outerPairs, (was, now) => resemblance(was.text, now.text) >= 2 * ALIKE);
}
