/** Finds the labels of footnotes and reference links: where they are defined, and where they are used. */
import { literalTest } from '../document/code.js';
import { lineLead, type Range } from '../document/tokens.js';

/** Its range is where another label would be written. */
export interface Mention extends Range {
  /** As typed. A footnote's starts with `^`. */
  readonly label: string;
  /** What Markdown matches labels by. */
  readonly key: string;
  /** A shortcut is `[label]` alone, whose label is also its text and which may be no link at all. */
  readonly role: 'definition' | 'use' | 'shortcut';
  /** For a link's definition, the destination and title. */
  readonly target?: string;
}

const BRACKETS = /(?<!\\)\[((?:[^[\]\\]|\\.){0,999})\]/g;
const TARGET =
  /:[ \t]*\n?[ \t]{0,40}((?:<[^<>\n]{0,2048}>|\S{1,2048})(?:[ \t]{1,40}["'(][^\n]{0,1024})?)[ \t]*(?![^\n])/y;

const keyOf = (label: string): string => label.trim().replace(/\s+/g, ' ').toLowerCase();
const isFootnote = (label: string): boolean => /^\^\S+$/.test(label);

export function findMentions(text: string): Mention[] {
  const mentions: Mention[] = [];
  const isLiteral = literalTest(text);
  const add = (role: Mention['role'], label: string, start: number, end: number, target?: string): void => {
    if (label.trim()) mentions.push({ role, label, key: keyOf(label), start, end, target });
  };
  /** The end of the last bracket that stood for itself: a footnote, or the label of a full reference. */
  let settled = -1;
  for (const { index, 0: written, 1: label = '' } of text.matchAll(BRACKETS)) {
    if (isLiteral(index)) continue;
    const end = index + written.length;
    const defines = text[end] === ':' && lineLead(text, index, ' \t>') !== undefined;
    TARGET.lastIndex = end;
    const target = defines && !isFootnote(label) ? TARGET.exec(text)?.[1] : undefined;
    if (isFootnote(label) || target !== undefined) {
      add(defines ? 'definition' : 'use', label, index + 1, end - 1, target);
      settled = end;
    } else if (text[index - 1] === ']' && index !== settled) {
      add('use', label, index + 1, end - 1);
      settled = end;
    } else if (text.startsWith('[]', end)) {
      add('use', label, end + 1, end + 1);
    } else if (text[end] !== '(' && (text[end] !== '[' || text[end + 1] === '^')) {
      add('shortcut', label, end, end);
    }
  }
  return mentions;
}
