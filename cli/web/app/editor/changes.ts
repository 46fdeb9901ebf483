/** Between a block as Grove stores it and as an editor shows it. */
import { ChangeSet, type ChangeSpec } from '@codemirror/state';
import { outputText } from '../../../../src/document/padding.js';
import type { DocumentText } from '../../../../src/index.js';
import { diffWords } from '../../../../src/text/diff.js';
import type { Blocks } from '../../live/blocks.js';

/** An editor does not show the blank lines around a block. */
export function shown(stored: string): string {
  return outputText(stored).slice(0, -1);
}

export const shownBlocks = ({ output, input }: DocumentText): Blocks => ({
  output: shown(output ?? ''),
  input: shown(input),
});

/** Notes that were not touched go back as they came, and others end in one newline. */
export function storedInput(typed: string, was: string): string {
  return shown(typed) === shown(was) ? was : outputText(typed);
}

export function applied(changes: ChangeSet, text: string): string {
  if (changes.empty) return text;
  let [result, at] = ['', 0];
  changes.iterChanges((from, to, _start, _end, inserted) => {
    result += text.slice(at, from) + inserted.toString();
    at = to;
  });
  return result + text.slice(at);
}

/** The edits from one text to another, each cut down to the characters that differ, so that a cursor stays put. */
export function edits(before: string, after: string, offset = 0): ChangeSpec[] {
  const found: { from: number; cut: string; insert: string }[] = [];
  let at = offset;
  for (const { kind, text } of diffWords(before, after)) {
    const last = found.at(-1);
    if (kind === 'removed') found.push({ from: at, cut: text, insert: '' });
    else if (kind === 'added' && last && last.from + last.cut.length === at) last.insert += text;
    else if (kind === 'added') found.push({ from: at, cut: '', insert: text });
    if (kind !== 'added') at += text.length;
  }
  return found.map(({ from, cut, insert }) => {
    const [old, fresh] = [[...cut], [...insert]];
    const shortest = Math.min(old.length, fresh.length);
    let [head, tail] = [0, 0];
    while (head < shortest && old[head] === fresh[head]) head++;
    while (head + tail < shortest && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
    const place = (characters: number): number => from + old.slice(0, characters).join('').length;
    return { from: place(head), to: place(old.length - tail), insert: fresh.slice(head, fresh.length - tail).join('') };
  });
}

/**
 * What to do to an editor that now holds `typed`, when the server has turned `sent` into `saved`. Whatever was typed
 * since `sent` stays, and so do blank lines at either end, which the server drops and the writer may be about to use.
 */
export function incoming(sent: string, typed: string, saved: string): ChangeSet {
  const core = shown(sent);
  const theirs = ChangeSet.of(edits(core, shown(saved), Math.max(0, sent.indexOf(core))), sent.length);
  return theirs.map(ChangeSet.of(edits(sent, typed), sent.length));
}
