/** The stretches of Markdown that are not prose: fences, indented code, inline code and comments. */
import { type CodeRange, codeRanges } from './pairs.js';
import type { Range } from './tokens.js';

/** A list item, a footnote or a line of HTML: what is indented under these is not code. */
const CONTAINER = /^ {0,3}(?:(?:[-*+:]|\d{1,9}[.)])(?:\s|$)|\[\^[^\]]{1,200}\]:|<[a-z/])/i;

function indentedCode(text: string): CodeRange[] {
  const ranges: { kind: 'fence'; start: number; end: number }[] = [];
  if (!/(?:^|\n)(?: {4}|\t)/.test(text)) return ranges;
  let [afterBreak, contained, inCode] = [true, false, false];
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    const line = text.slice(start, end);
    if (line.trim() === '') {
      afterBreak = true;
    } else if (/^(?: {4}|\t)/.test(line)) {
      if (inCode) ranges.at(-1)!.end = end;
      else if (afterBreak && !contained) inCode = ranges.push({ kind: 'fence', start, end }) > 0;
      afterBreak = false;
    } else {
      contained = CONTAINER.test(line) || (contained && (!afterBreak || line.startsWith('  ')));
      [afterBreak, inCode] = [/^#{1,6}\s/.test(line), false];
    }
  }
  return ranges;
}

/** In order and without overlap. Indented code counts as a fence. */
export function literalRanges(text: string): CodeRange[] {
  const all = [...indentedCode(text), ...codeRanges(text)].sort((a, b) => a.start - b.start);
  const ranges: CodeRange[] = [];
  for (const range of all) {
    const last = ranges.at(-1);
    if (!last || last.end <= range.start) ranges.push(range);
    else if (last.kind === 'fence' && range.kind === 'fence' && range.end > last.end) {
      ranges[ranges.length - 1] = { ...last, end: range.end };
    }
  }
  return ranges;
}

/** Returns a test of whether an offset lies in code or a comment. Offsets must ascend. */
export function literalTest(text: string): (offset: number) => boolean {
  let ranges: Range[] | undefined;
  let next = 0;
  return (offset) => {
    ranges ??= literalRanges(text);
    while (next < ranges.length && ranges[next]!.end <= offset) next++;
    return next < ranges.length && ranges[next]!.start <= offset;
  };
}

/** The matches of a global pattern that start in prose. */
export function* proseMatches(text: string, pattern: RegExp): Generator<RegExpExecArray> {
  const isLiteral = literalTest(text);
  for (const match of text.matchAll(pattern)) if (!isLiteral(match.index)) yield match;
}
