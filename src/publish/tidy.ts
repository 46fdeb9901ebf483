/** Takes comments out of a piece, and closes what it left open, so that it cannot swallow the next one. */
import { literalRanges, proseMatches } from '../document/code.js';
import { lineLead } from '../document/tokens.js';
import { applyEdits, type Edit } from './edits.js';
import type { Warn } from './library.js';
import type { Piece } from './pieces.js';

const OPEN_FENCE = /(?<=(?<![^\n]) {0,3})(?:`{3,}(?![^\n`]*`)|~{3,})/g;

function withFenceClosed({ path, text }: Piece, warn: Warn): string {
  const [fence] = proseMatches(text, OPEN_FENCE);
  if (!fence) return text;
  const line = text.slice(fence.index).split('\n', 2).join('\n');
  warn(path, line, 'A code fence is never closed. The build closes it where the section ends.');
  return `${text.trimEnd()}\n${fence[0]}\n`;
}

function withoutComments(text: string): string {
  const cuts: Edit[] = [];
  const blankLine = /[ \t]*(?:\n|$)/y;
  const blankLineEnd = (at: number): number | undefined => {
    blankLine.lastIndex = at;
    return blankLine.test(text) ? blankLine.lastIndex : undefined;
  };
  let afterBlank = true;
  for (const comment of literalRanges(text)) {
    if (comment.kind !== 'comment') continue;
    const floor = cuts.at(-1)?.end ?? 0;
    let { start, end } = comment;
    const lineEnd = blankLineEnd(end);
    const ownsLine = lineLead(text, start, ' \t') !== undefined;
    // Two spaces left at a line's end would be a line break, and two between words untidy.
    if (lineEnd !== undefined || (!ownsLine && text[end] === ' ')) {
      while (start > floor && ' \t'.includes(text[start - 1]!)) start--;
    }
    if (ownsLine && lineEnd !== undefined) {
      if (start > floor) afterBlank = text[start - 2] === '\n';
      end = (afterBlank && blankLineEnd(lineEnd)) || lineEnd;
    } else if (ownsLine) {
      while (text[end] === ' ') end++;
    }
    cuts.push({ start, end, text: '' });
  }
  return applyEdits(text, cuts);
}

function withOpenCommentsShown(path: string, text: string, warn: Warn): string {
  const openers = [...proseMatches(text, /(?<!\\)<!--/g)].map(({ index }) => index);
  if (openers.length === 0) return text;
  const line = text.slice(openers[0]).split('\n', 1)[0]!;
  warn(path, line, 'A comment is never closed, so its text is in the article. Add --> to hide it.');
  return applyEdits(
    text,
    openers.map((start) => ({ start, end: start + 1, text: '&lt;' })),
  );
}

export function tidy(piece: Piece, warn: Warn): Piece {
  const text = withFenceClosed(piece, warn);
  if (!text.includes('<!--')) return { ...piece, text };
  return { ...piece, text: withOpenCommentsShown(piece.path, withoutComments(text), warn) };
}
