import { endLine } from './lines.js';
import { flatten, type Hunk, hunksOf, type Passage, passageOf, type Versions } from './passage.js';
import { OPAQUE } from './tokens.js';

/** Turns passages into plain text and back. Each hunk becomes one line that a merge cannot take apart. */
export interface StandIns {
  hide(passage: Passage): string;
  reveal(text: string): Passage;
}

export function standInsFor({ base, left, right }: Versions<Passage>): StandIns {
  const parts = [...base, ...left, ...right];
  const hunks = new Map(hunksOf(parts).map((hunk) => [JSON.stringify(hunk), hunk]));
  // Numbered in sorted order, so that nothing depends on which side a hunk came from.
  const keys = [...hunks.keys()].sort();
  const numbers = new Map(keys.map((key, number) => [key, number]));

  const lookalikes = flatten(parts, () => '').match(new RegExp(`${OPAQUE}_*`, 'g')) ?? [];
  const stem = `${lookalikes.reduce((longest, run) => (run.length > longest.length ? run : longest), OPAQUE)}_`;
  const standIn = new RegExp(`${stem}(\\d+)_\\n?`);

  return {
    hide: (passage) => flatten(passage, (hunk) => `${stem}${numbers.get(JSON.stringify(hunk))}_\n`),
    reveal: (text) =>
      passageOf(
        text.split(standIn).map((part, index, all) => {
          if (index % 2 === 1) return hunks.get(keys[Number(part)] ?? '') as Hunk;
          return index < all.length - 1 ? endLine(part) : part;
        }),
      ),
  };
}
