/** Finds the lines of some texts that match what a writer typed, without holding up the rest of the program. */
import { setImmediate as giveWay } from 'node:timers/promises';
import type { GrepOptions } from '../api/assist.js';
import { GroveError } from '../errors.js';

export interface Hit {
  readonly line: string;
  readonly range: readonly [start: number, end: number];
  /** Where wrapping split a phrase: the lines that were joined to make `line`. */
  readonly wrapped?: string;
}

/** Gives the hits in each text. The texts are UTF-8, held a byte to a character. */
export type Search = (texts: readonly string[]) => Promise<Hit[][]>;

const SPECIAL = /[\\^$.*+?()[\]{}|]/g;
/** A space, or the line break that wrapping put in its place. */
const GAP = String.raw`(?:[ \t]*\n[ \t]*| +)`;

/** How much is searched for a phrase before other work gets a turn. */
const TURN_BYTES = 2 ** 20;

function compile(source: string, flags: string): RegExp {
  try {
    // Unicode mode is slower, and refuses harmless escapes such as `\-`, so only a pattern that needs it gets it.
    return new RegExp(source, /\\[pPu]\{|[\ud800-\udfff]/.test(source) ? `${flags}u` : flags);
  } catch (error) {
    const why = (error as Error).message.split(': ').at(-1)!.toLowerCase();
    throw new GroveError('usage', `"${source}" is not a regular expression: ${why}.`, {
      hint: 'To search for it as plain text, use -F.',
    });
  }
}

/** Lines as one, with a space for each break. */
function unwrapped(lines: string): string {
  return lines.replace(/(?<![ \t])[ \t]*\n[ \t]*|\n[ \t]*/g, ' ');
}

const escaped = (text: string): string => text.replace(SPECIAL, '\\$&');

/** Unicode has two ways to write `é`, and text from a Mac's file names or from a PDF often has the rarer one. */
function eitherSpelling(letter: string): string {
  const parted = letter.normalize('NFD');
  return parted === letter ? escaped(letter) : `(?:${letter}|${escaped(parted)})`;
}

function sourceOf(phrase: string): string {
  const composed = phrase.normalize('NFC');
  const sources = [Array.from(composed, eitherSpelling).join(''), ...(composed === phrase ? [] : [escaped(phrase)])];
  return sources.map((source) => source.replace(/(?<=\S)\s+(?=\S)/g, GAP)).join('|');
}

/** A phrase takes time in proportion to the text, so it can be looked for in this thread. */
function phraseSearch(phrase: string, flags: string, signal: AbortSignal | undefined): Search {
  const source = sourceOf(phrase);
  const [inText, inLine] = [compile(source, `${flags}g`), compile(source, flags)];
  // ASCII is spelled the same in both, so such a phrase can be ruled out before decoding, which is the slower part.
  const isAscii = Buffer.byteLength(phrase) === phrase.length;

  const find = (bytes: string): Hit[] => {
    if (isAscii && !inLine.test(bytes)) return [];
    const text = Buffer.from(bytes, 'latin1').toString();
    const hits: Hit[] = [];
    inText.lastIndex = 0;
    for (let found = inText.exec(text); found; found = inText.exec(text)) {
      const start = found.index === 0 ? 0 : text.lastIndexOf('\n', found.index - 1) + 1;
      const newline = text.indexOf('\n', found.index + found[0].length);
      const end = newline < 0 ? text.length : newline;
      // A copy, because a slice would keep alive the whole text that it was cut from.
      const lines = Buffer.from(text.slice(start, end)).toString();
      const wrapped = found[0].includes('\n') ? lines : undefined;
      const line = wrapped ? unwrapped(wrapped) : lines;
      const match = inLine.exec(line);
      if (match) hits.push({ line, range: [match.index, match.index + match[0].length], wrapped });
      inText.lastIndex = end + 1;
    }
    return hits;
  };
  return async (texts) => {
    const hits: Hit[][] = [];
    let bytes = 0;
    for (const text of texts) {
      hits.push(find(text));
      bytes += text.length;
      if (bytes < TURN_BYTES) continue;
      bytes = 0;
      await giveWay();
      signal?.throwIfAborted();
    }
    return hits;
  };
}

export const isPhrase = (pattern: string, { fixed }: GrepOptions): boolean => fixed || pattern.search(SPECIAL) < 0;

/** A regular expression matches within a line. A plain phrase is also found where wrapping has split it. */
export function searcher(pattern: string, options: GrepOptions): Search {
  const { ignoreCase, signal } = options;
  if (!pattern) throw new GroveError('usage', 'The pattern cannot be empty.');
  const flags = ignoreCase ? 'i' : '';
  if (isPhrase(pattern, options)) return phraseSearch(pattern, flags, signal);
  const expression = compile(pattern, flags);
  return async (texts) => (await import('./expression-thread.js')).searchInThread(expression, texts, signal);
}
