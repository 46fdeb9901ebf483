/** Remembers every phrase that a document has had, so that one is known when it comes back. */
import { isUnspaced, wordPattern } from '../text/words.js';
import { Credits, NOBODY, type Runs } from './credits.js';

export interface Word {
  /** In lower case: a phrase moved to the start of a sentence is the same phrase. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/**
 * The stretches of words in which some phrase was new, in the order in which they came: a line for each, with a space on
 * both sides of every word. So where a phrase first stands in `text`, it has the owners that it first had.
 */
export interface Learned {
  readonly text: string;
  readonly runs: Runs;
}

export const NOTHING_LEARNED: Learned = { text: '', runs: [] };

export function together(first: Learned, second: Learned): Learned {
  return { text: first.text + second.text, runs: first.runs.concat(second.runs) };
}

/** A phrase is four words, or three with this many letters, or six characters of a script without spaces. */
const TELLING_LETTERS = 12;
export const LONGEST_PHRASE = 6;

/** To index a text takes about as long as to search it this many times. */
const MOST_SEARCHES = 1000;

export const patternOfWords = wordPattern((word) => word);

export function wordsBetween(text: string, from: number, to: number): Word[] {
  const stretch = text.slice(from, to);
  const pattern = patternOfWords(stretch);
  const words: Word[] = [];
  for (let found = pattern.exec(stretch); found; found = pattern.exec(stretch)) {
    words.push({ text: found[0].toLowerCase(), start: from + found.index, end: from + pattern.lastIndex });
  }
  return words;
}

/** Some words, spelled as `Learned` has them. */
class Line {
  private readonly text: string;
  /** Of the space before each word, and of the last space. */
  readonly starts: number[] = [0];

  constructor(private readonly words: readonly string[]) {
    this.text = ` ${words.join(' ')} `;
    for (let at = 0; at < words.length; at++) this.starts.push(this.starts[at]! + words[at]!.length + 1);
  }

  slice(first: number, end: number): string {
    return this.text.slice(this.starts[first], this.starts[end]! + 1);
  }

  /** Calls `visit` with the words at which each phrase starts and ends. */
  eachPhrase(visit: (first: number, end: number) => void): void {
    const { words, starts } = this;
    for (let first = 0; first + 3 <= words.length; first++) {
      if (starts[first + 3]! - starts[first]! - 3 >= TELLING_LETTERS) visit(first, first + 3);
      const end = first + (isUnspaced(words[first]!) ? LONGEST_PHRASE : 4);
      if (end <= words.length) visit(first, end);
    }
  }
}

/** Where each phrase first stands in what was learned. */
function indexOf(text: string): Map<string, number> {
  const places = new Map<string, number>();
  let offset = 0;
  for (const stretch of text.split('\n')) {
    const line = new Line(stretch.slice(1, -1).split(' '));
    line.eachPhrase((first, end) => {
      const phrase = line.slice(first, end);
      if (!places.has(phrase)) places.set(phrase, offset + line.starts[first]!);
    });
    offset += stretch.length + 1;
  }
  return places;
}

/** What an earlier replay learned. One more save asks for a few phrases, so it is indexed only if many are asked for. */
class Earlier {
  private credits?: Credits;
  private places?: Map<string, number>;
  private searches = 0;

  constructor(private readonly learned: Learned) {}

  /** The owner at each offset in a phrase, if it is here. */
  find(phrase: string): ((offset: number) => number) | undefined {
    const { text } = this.learned;
    if (this.searches++ === MOST_SEARCHES) this.places = indexOf(text);
    const start = this.places ? (this.places.get(phrase) ?? -1) : text.indexOf(phrase);
    if (start < 0) return undefined;
    this.credits ??= Credits.of(this.learned.runs);
    return (offset) => this.credits!.ownerAt(start + offset);
  }
}

export class Phrases {
  /** For each phrase that is new since `earlier`, the place of its first word in `owners`. */
  private readonly places = new Map<string, number>();
  private readonly owners: number[] = [];
  private readonly stretches: string[] = [];
  private readonly runs: number[] = [];
  private readonly earlier: readonly Earlier[];

  /** `earlier` are oldest first. */
  constructor(...earlier: readonly Learned[]) {
    this.earlier = earlier.map((learned) => new Earlier(learned));
  }

  /** What is new since `earlier`. */
  get learned(): Learned {
    return { text: this.stretches.join(''), runs: [...this.runs] };
  }

  private findEarlier(phrase: string): ReturnType<Earlier['find']> {
    for (const earlier of this.earlier) {
      const found = earlier.find(phrase);
      if (found) return found;
    }
    return undefined;
  }

  /**
   * For each word, its owner in a known phrase that covers it, or `NOBODY`. Where phrases disagree the later owner
   * wins: a common turn of speech inside a lifted sentence came with that sentence. Words that have an owner in `kept`
   * need no answer.
   */
  recall(words: readonly Word[], kept?: readonly number[]): number[] {
    const owners = words.map(() => NOBODY);
    const line = new Line(words.map(({ text }) => text));
    let wanted = -1;
    line.eachPhrase((first, end) => {
      while (kept && wanted < end && (wanted < first || kept[wanted] !== NOBODY)) wanted++;
      if (wanted >= end) return;
      const phrase = line.slice(first, end);
      const ownerAt = this.findEarlier(phrase);
      const place = ownerAt ? undefined : this.places.get(phrase);
      if (!ownerAt && place === undefined) return;
      for (let at = first; at < end; at++) {
        const had = ownerAt ? ownerAt(line.starts[at]! - line.starts[first]!) : this.owners[place! + at - first]!;
        owners[at] = Math.max(owners[at]!, had);
      }
    });
    return owners;
  }

  learn(words: readonly Word[], owners: readonly number[]): void {
    const line = new Line(words.map(({ text }) => text));
    // The words in which phrases are new, and which are not yet written down.
    let [from, to] = [0, 0];
    line.eachPhrase((first, end) => {
      const phrase = line.slice(first, end);
      if (this.places.has(phrase)) return;
      if (first > to) {
        this.writeDown(line, owners, from, to);
        from = first;
      }
      to = Math.max(to, end);
      this.places.set(phrase, this.owners.length + first - from);
    });
    this.writeDown(line, owners, from, to);
  }

  private writeDown(line: Line, owners: readonly number[], from: number, to: number): void {
    const { runs } = this;
    for (let at = from; at < to; at++) {
      this.owners.push(owners[at]!);
      const length = line.starts[at + 1]! - line.starts[at]! + (at === to - 1 ? 2 : 0);
      if (runs[runs.length - 1] === owners[at]) runs[runs.length - 2]! += length;
      else runs.push(length, owners[at]!);
    }
    if (from < to) this.stretches.push(`${line.slice(from, to)}\n`);
  }
}
