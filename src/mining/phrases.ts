/** Remembers every phrase that a document has had, so that one is known when it comes back. */
import { isUnspaced, wordPattern } from '../text/words.js';
import { NOBODY } from './credits.js';

export interface Word {
  /** In lower case: a phrase moved to the start of a sentence is the same phrase. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A phrase is four words, or three with this many letters, or six characters of a script without spaces. */
const TELLING_LETTERS = 12;
export const LONGEST_PHRASE = 6;

const pattern = wordPattern((word) => word);

export function wordsBetween(text: string, from: number, to: number): Word[] {
  const stretch = text.slice(from, to);
  return Array.from(stretch.matchAll(pattern(stretch)), ({ 0: word, index }) => ({
    text: word.toLowerCase(),
    start: from + index,
    end: from + index + word.length,
  }));
}

/** Calls `visit` with each phrase, and where it starts and ends in `words`. */
function eachPhrase(words: readonly Word[], visit: (phrase: string, first: number, end: number) => void): void {
  for (let first = 0; first + 3 <= words.length; first++) {
    const end = first + (isUnspaced(words[first]!.text) ? LONGEST_PHRASE : 4);
    const texts = words.slice(first, end).map(({ text }) => text);
    const three = texts.slice(0, 3).join(' ');
    if (three.length - 2 >= TELLING_LETTERS) visit(three, first, first + 3);
    if (end <= words.length) visit(texts.join(' '), first, end);
  }
}

export class Phrases {
  /** The owner of each word when the phrase was first seen, or one owner for them all. */
  private readonly known = new Map<string, number | readonly number[]>();

  /**
   * For each word, its owner in a known phrase that covers it, or `NOBODY`. Where phrases disagree the later owner
   * wins: a common turn of speech inside a lifted sentence came with that sentence.
   */
  recall(words: readonly Word[]): number[] {
    const owners = words.map(() => NOBODY);
    eachPhrase(words, (phrase, first, end) => {
      const had = this.known.get(phrase);
      if (had === undefined) return;
      for (let at = first; at < end; at++) {
        owners[at] = Math.max(owners[at]!, typeof had === 'number' ? had : had[at - first]!);
      }
    });
    return owners;
  }

  learn(words: readonly Word[], owners: readonly number[]): void {
    eachPhrase(words, (phrase, first, end) => {
      if (this.known.has(phrase)) return;
      const had = owners.slice(first, end);
      this.known.set(phrase, had.every((owner) => owner === had[0]) ? had[0]! : had);
    });
  }
}
