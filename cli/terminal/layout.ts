/** Measuring, wrapping and cutting styled text by the columns that it takes up. */
import { eastAsianWidth } from 'get-east-asian-width';
import { END, openStyles, unstyled } from './style.js';

/** Latin text, the usual punctuation, and Grove's own signs: one column each, with no table to consult. */
const NARROW = /^[ -~\xa0-\u02ff\u2010-\u2027\u2190-\u21ff\u2500-\u25fc✓✗]*$/;
const JOINER = '\u200d';

// Built on first use, because Unicode properties are slow to compile and most text never needs them.
let invisible: RegExp | undefined;

function columnsOf(character: string, previous: string): number {
  if (NARROW.test(character)) return 1;
  if (previous === JOINER) return 0;
  // This selector turns a narrow sign into a wide emoji.
  if (character === '\ufe0f') return previous && columnsOf(previous, '') === 1 ? 1 : 0;
  if (character >= '\ufdd0' && character <= END) return 0;
  invisible ??= /[\p{Mn}\p{Me}\p{Cf}\p{Emoji_Modifier}\u1160-\u11ff]/u;
  return invisible.test(character) ? 0 : eastAsianWidth(character.codePointAt(0)!);
}

export function widthOf(text: string): number {
  const plain = unstyled(text);
  if (NARROW.test(plain)) return plain.length;
  let [width, previous] = [0, ''];
  for (const character of plain) {
    width += columnsOf(character, previous);
    previous = character;
  }
  return width;
}

/** The longest start of a text that fits. */
function fitting(text: string, width: number): string {
  let [used, length, previous] = [0, 0, ''];
  for (const character of text) {
    used += columnsOf(character, previous);
    if (used > width) break;
    length += character.length;
    previous = character;
  }
  return text.slice(0, length);
}

const closed = (text: string): string => text + END.repeat(openStyles(text).length);

/** Cuts a line to a width, with an ellipsis if anything is lost. */
export function truncate(line: string, width: number): string {
  return widthOf(line) <= width ? line : `${closed(fitting(line, width - 1).trimEnd())}…`;
}

export const pad = (text: string, width: number): string => text + ' '.repeat(Math.max(0, width - widthOf(text)));

function breakLine(line: string, width: number): string[] {
  if (widthOf(line) <= width) return [line];
  const lines: string[] = [];
  let [current, used] = ['', 0];
  const flush = (): void => {
    lines.push(current.trimEnd());
    [current, used] = ['', 0];
  };
  // A command in backticks stays on one line, to be copied.
  for (let word of line.match(/(?:`[^` ][^`]{0,50}`|[^ ])+ *| +/g) ?? []) {
    let size = widthOf(word.trimEnd());
    if (used > 0 && used + size > width && size <= width) flush();
    // A long address, or a script that is written without spaces.
    while (used + size > width) {
      const start = fitting(word, width - used);
      current += start;
      word = word.slice(start.length);
      size -= widthOf(start);
      flush();
    }
    current += word;
    used += widthOf(word);
  }
  if (current.trim()) flush();
  return lines;
}

/** Breaks a text into lines of at most `width` columns. Each line opens and ends its own styles. */
export function wrap(text: string, width: number): string[] {
  let open = '';
  return text
    .replaceAll('\t', '    ')
    .split('\n')
    .flatMap((line) => breakLine(line, Math.max(width, 8)))
    .map((line) => {
      const whole = open + line;
      open = openStyles(whole);
      return unstyled(line) ? whole + END.repeat(open.length) : '';
    });
}

/** Wraps a text behind a prefix. Lines after the first get `rest`, which by default is blank and as wide. */
export function hang(first: string, text: string, width: number, rest = ' '.repeat(widthOf(first))): string[] {
  const room = width - Math.max(widthOf(first), widthOf(rest));
  return wrap(text, room).map((line, at) => ((at === 0 ? first : rest) + line).trimEnd());
}

/** Aligns rows in columns, and wraps the last column. */
export function table(rows: readonly (readonly string[])[], width: number, indent = ''): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, widthOf(cell));
  }
  return rows.flatMap((row) => {
    const start = indent + row.slice(0, -1).reduce((line, cell, at) => `${line}${pad(cell, widths[at]!)}  `, '');
    return hang(start, row.at(-1) ?? '', Math.max(width, widthOf(start) + 24));
  });
}
