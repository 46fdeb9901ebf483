/** Word diffs as lines of styled text. Without colour, edits are marked as git marks them: [-old-]{+new+}. */
import type { Piece } from '../../src/text/diff.js';
import { wrap } from './layout.js';
import { style } from './style.js';

export interface DiffLook {
  readonly width: number;
  readonly colour: boolean;
  /** About how many unchanged characters to keep on each side of an edit. Infinity keeps them all. */
  readonly context?: number;
  /** The most lines to give. */
  readonly lines?: number;
}

const GAP = style.dim('…');

function marked({ kind, text }: Piece, colour: boolean, next?: Piece): string {
  const words = text.trim();
  // White space alone is shown only where it makes or joins paragraphs, or splits or joins words.
  if (!words && (next?.kind === 'added' || /^[ \t]*\n[ \t]*$/.test(text)))
    return kind === 'added' ? text : next?.kind === 'added' ? '' : ' ';
  const shown = words || (text.includes('\n') ? '¶' : '·');
  const [before, after] = words ? [text.slice(0, text.indexOf(words)), text.slice(text.trimEnd().length)] : ['', ''];
  if (kind === 'added') return before + (colour ? style.green(style.underline(shown)) : `{+${shown}+}`) + after;
  return before + (colour ? style.red(style.strikethrough(shown)) : `[-${shown}-]`) + after;
}

/** The start of an unchanged run, up to the end of its paragraph, cut between words. */
function lead(text: string, context: number): string {
  const near = text.slice(0, context).toWellFormed();
  const end = near.indexOf('\n\n');
  if (end >= 0) return near.slice(0, end);
  return text.length <= context ? near : `${near.replace(/\s+\S{0,20}$|\ufffd$/, '')} ${GAP}`;
}

function trail(text: string, context: number): string {
  const near = text.slice(-context).toWellFormed();
  const start = near.lastIndexOf('\n\n');
  if (start >= 0) return near.slice(start + 2);
  return text.length <= context ? near : `${GAP} ${near.replace(/^\S{0,20}\s+|^\ufffd/, '')}`;
}

export function diffLines(
  pieces: readonly Piece[],
  { width, colour, context = 60, lines = Infinity }: DiffLook,
): string[] {
  let text = '';
  // No more is laid out than could be shown.
  const enough = (lines + 1) * width * 2;
  for (const [at, piece] of pieces.entries()) {
    if (text.length > enough) break;
    const same = piece.text;
    if (piece.kind !== 'same') text += marked({ ...piece, text: same.slice(0, enough) }, colour, pieces[at + 1]);
    else if (context === Infinity) text += same;
    else if (at === pieces.length - 1) text += lead(same.trimEnd(), context);
    else if (at === 0) text += trail(same, context);
    else text += same.length <= context * 2.5 ? same : `${lead(same, context)}\n${trail(same, context)}`;
  }
  return clipped(text, width, lines);
}

/** Wraps a text, and ends it with an ellipsis if it needs more lines than it may have. */
export function clipped(text: string, width: number, most: number): string[] {
  const enough = (most + 1) * width * 2;
  const all = wrap(
    text
      .slice(0, enough)
      .replace(/^\s*\n/, '')
      .trimEnd(),
    width,
  );
  if (most === Infinity) return all;
  const filled = all.filter(Boolean);
  if (filled.length <= most && text.length <= enough) return filled;
  const kept = filled.slice(0, most);
  return [...kept.slice(0, -1), `${wrap(kept.at(-1) ?? '', width - 2)[0]} ${GAP}`];
}
