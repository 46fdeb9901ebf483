/** Joins pieces into sections, each a run of whole Markdown blocks. */
import { outputText } from '../document/padding.js';
import type { Piece } from './pieces.js';

export interface Section {
  path: string;
  /** With no blank lines around it, and one final newline. Empty only for an embed of an empty output. */
  markdown: string;
  /** False for the root's own text. */
  embedded: boolean;
}

const CONTAINERS = /^(?: {0,8}(?:>|(?:[-*+]|\d{1,9}[.)]) )){1,8} {0,4}$/;
const BLOCKS = /\n[ \t]*\n|^(?:#{1,6} |[-*+>] |\d{1,9}[.)] |```|~~~|\|| {4})/;

/** An embed's text where it shares a line with its parent's: in a quote, a list item or a sentence. */
function inLine(before: string, body: string, after: string): string | undefined {
  const lead = before.slice(before.lastIndexOf('\n') + 1);
  const text = outputText(body).slice(0, -1);
  if (CONTAINERS.test(lead)) {
    const indent = lead.replace(/[^>]/g, ' ');
    return text.replace(/\n(?=(\n?))/g, (_, blank) => `\n${blank ? indent.trimEnd() : indent}`);
  }
  const sharesLine = lead.trim() !== '' || after.split('\n', 1)[0]!.trim() !== '';
  return sharesLine && !BLOCKS.test(text) ? text : undefined;
}

/** Whether a piece is all that one embed gives, with its parent's text on both sides. */
function isLoneEmbed(before: Piece | undefined, piece: Piece, after: Piece | undefined): boolean {
  return [before, after].every((side) => side && !side.whole && side.depth === piece.depth - 1);
}

export function sectionsOf(pieces: readonly Piece[]): Section[] {
  const runs: { piece: Piece; text: string }[] = [];
  for (let index = 0; index < pieces.length; index++) {
    const [before, piece, after] = [pieces[index - 1], pieces[index]!, pieces[index + 1]];
    const text = isLoneEmbed(before, piece, after) ? inLine(before!.text, piece.text, after!.text) : undefined;
    if (text === undefined) runs.push({ piece, text: piece.text });
    else runs.at(-1)!.text += text + pieces[++index]!.text;
  }

  const sections: Section[] = [];
  for (const { piece, text } of runs) {
    const { path, depth, whole } = piece;
    const markdown = outputText(whole ? text : text.replace(/^ {1,3}(?=\S)/, ''));
    const last = sections.at(-1);
    if (!markdown && !(whole && depth > 0)) continue;
    if (last && !last.embedded && depth === 0) last.markdown += `\n${markdown}`;
    else sections.push({ path, markdown, embedded: depth > 0 });
  }
  return sections;
}
