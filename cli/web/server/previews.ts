/** A line or two of each attempt, for a row of the timeline. */

import type { Grove, Piece } from '../../../src/index.js';
import { attemptTexts } from '../../../src/operations/attempt-texts.js';
import { diffWords } from '../../../src/text/diff.js';

const LEAD = 40;
const LENGTH = 220;

/** The text from just before its first edit, because the revisions of a long text all begin alike. */
export function preview(diff: readonly Piece[]): Piece[] {
  const adds = diff.some(({ kind, text }) => kind === 'added' && text.trim());
  const pieces = diff.filter(({ kind }) => kind !== 'removed' || !adds);
  const worded = pieces.findIndex(({ kind, text }) => kind !== 'same' && text.trim());
  const first = Math.max(0, worded < 0 ? pieces.findIndex(({ kind }) => kind !== 'same') : worded);
  const before = pieces.slice(0, first).reduce((all, { text }) => all + text, '');
  const lead = before.length > LEAD * 2 ? `…${before.slice(-LEAD).replace(/^\S{0,20}\s/, '')}` : before;

  const shown: Piece[] = lead ? [{ kind: 'same', text: lead }] : [];
  let room = LENGTH;
  for (const { kind, text } of pieces.slice(first)) {
    if (room <= 0) break;
    shown.push({ kind, text: text.slice(0, room).toWellFormed() });
    room -= text.length;
  }
  return shown;
}

export async function previews(grove: Grove, ids: readonly string[], firsts?: readonly string[]): Promise<Piece[][]> {
  return (await attemptTexts(grove, ids, firsts)).map(({ before, after }) => preview(diffWords(before, after)));
}
