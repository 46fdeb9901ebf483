/** Finds the lines of a text that match what a writer typed. */
import type { GrepOptions } from '../api/assist.js';
import { GroveError } from '../errors.js';

export interface Hit {
  readonly line: string;
  readonly range: readonly [start: number, end: number];
}

export interface Search {
  inText(text: string): Hit[];
  /** The same for UTF-8 that is held a byte to a character. */
  inBytes(bytes: string): Hit[];
}

const SPECIAL = /[\\^$.*+?()[\]{}|]/g;
/** A space, or the line break that wrapping put in its place. */
const GAP = String.raw`(?:[ \t]*\n[ \t]*| +)`;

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

/** A regular expression matches within a line. A plain phrase is also found where wrapping has split it. */
export function searcher(pattern: string, { fixed, ignoreCase }: GrepOptions): Search {
  if (!pattern) throw new GroveError('usage', 'The pattern cannot be empty.');
  const isPlain = fixed || pattern.search(SPECIAL) < 0;
  const source = isPlain ? pattern.replace(SPECIAL, '\\$&').replace(/(?<=\S)\s+(?=\S)/g, GAP) : pattern;
  const flags = ignoreCase ? 'i' : '';
  const [inText, inLine] = [compile(source, `${flags}gm`), compile(source, flags)];

  const find = (text: string): Hit[] => {
    const hits: Hit[] = [];
    inText.lastIndex = 0;
    for (let found = inText.exec(text); found; found = inText.exec(text)) {
      const start = found.index === 0 ? 0 : text.lastIndexOf('\n', found.index - 1) + 1;
      const newline = text.indexOf('\n', found.index + (isPlain ? found[0].length : 0));
      const end = newline < 0 ? text.length : newline;
      const lines = text.slice(start, end);
      const line = isPlain && found[0].includes('\n') ? lines.replace(/[ \t]*\n[ \t]*/g, ' ') : lines;
      const match = line && inLine.exec(line);
      if (match) hits.push({ line, range: [match.index, match.index + match[0].length] });
      inText.lastIndex = end + 1;
    }
    return hits;
  };
  // ASCII is spelled the same in both, so such a phrase can be ruled out before decoding, which is the slower part.
  const isAscii = isPlain && Buffer.byteLength(pattern) === pattern.length;
  return {
    inText: find,
    inBytes: (bytes) => (isAscii && !inLine.test(bytes) ? [] : find(Buffer.from(bytes, 'latin1').toString())),
  };
}
