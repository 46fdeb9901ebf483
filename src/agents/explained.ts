/** Tells the edits that a tool's input accounts for from those that the writer made in the same file meanwhile. */

import type { ToolInput } from '../hooks/events.js';
import { diffWords } from '../text/diff.js';

const TOKEN = /[\p{L}\p{N}]+|\S/gu;

const singleSpaced = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** Undefined unless each new text stands just once, and is new. */
function withoutReplacements(before: string, after: string, { replacements = [] }: ToolInput): string | undefined {
  let text = after;
  for (const [old, written] of replacements.toReversed()) {
    const parts = text.split(written);
    if (!written || before.includes(written) || parts.length !== 2) return undefined;
    text = parts.join(old);
  }
  return replacements.length > 0 ? text : undefined;
}

/** A patch or a command holds the old words and the new, whatever its format. An edit with other words is not its own. */
function withoutGiven(before: string, after: string, given: string): string {
  const isGiven = (text: string): boolean => (text.match(TOKEN) ?? []).every((token) => given.includes(token));
  const pieces = diffWords(before, after);
  const kept = pieces.map(({ kind, text }, at) => {
    if (kind === 'same') return text;
    const other = pieces[kind === 'removed' ? at + 1 : at - 1];
    const isExplained = isGiven(text) && (!other || other.kind === 'same' || isGiven(other.text));
    return isExplained === (kind === 'removed') ? text : '';
  });
  return kept.join('');
}

/** `after` without the edits that these inputs account for. The latest input comes first. */
export function withoutExplained(before: string, after: string, inputs: readonly ToolInput[]): string {
  return inputs.reduce((text, input) => {
    if (input.isWhole) return singleSpaced(input.words) === singleSpaced(text) ? before : text;
    return withoutReplacements(before, text, input) ?? (input.words ? withoutGiven(before, text, input.words) : text);
  }, after);
}
