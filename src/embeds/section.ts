/** The section of an output that `a.md#part` names. Pure. */

import { plainText, slugger } from '../document/headings.js';
import { type Heading, type Range, structureOf } from '../markdown/structure.js';
import { pairUp } from './pairing.js';

interface Named extends Heading {
  readonly anchor: string;
}

/** A root may embed every section of one long text in turn. */
let latest: { readonly text: string; readonly headings: readonly Named[] } | undefined;

/** A heading in a quote or a list opens no section. */
function sectionHeadings(text: string, known?: readonly Heading[]): readonly Named[] {
  if (!known && latest?.text === text) return latest.headings;
  const slug = slugger();
  const named = (known ?? structureOf(text).headings).map((heading) => ({ ...heading, anchor: slug(heading.text) }));
  const headings = named.filter(({ container }) => !container);
  if (!known) latest = { text, headings };
  return headings;
}

function indexOf(headings: readonly Named[], part: string): number {
  const folded = (name: string): string => name.normalize('NFC').toLowerCase();
  const exact = headings.findIndex(({ anchor }) => folded(anchor) === folded(part));
  return exact >= 0 ? exact : headings.findIndex(({ text }) => folded(plainText(text)) === folded(part));
}

/**
 * From the line of the heading with that anchor or those words, to the end of the last line with any text before the
 * next heading of its level or above. Undefined if there is no such heading.
 */
export function sectionRange(text: string, part: string, known?: readonly Heading[]): Range | undefined {
  const headings = sectionHeadings(text, known);
  const at = indexOf(headings, part);
  const heading = headings[at];
  if (!heading) return undefined;
  const lineStart = ({ start }: Heading): number => (start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1);
  const next = headings.slice(at + 1).find(({ level }) => level <= heading.level);
  const lastWord = text.slice(0, next && lineStart(next)).trimEnd().length;
  return { start: lineStart(heading), end: text.indexOf('\n', lastWord) + 1 || text.length };
}

/** The anchor that a part has after an edit which reworded its heading. Undefined if the heading is gone. */
export function renamedPart(before: string, after: string, part: string): string | undefined {
  const [olds, news] = [sectionHeadings(before), sectionHeadings(after)];
  const was = indexOf(olds, part);
  const origins = pairUp(
    olds.map(({ text }) => text),
    news.map(({ text }) => text),
  );
  return news.find((_, at) => origins.get(at) === was && !olds.some(({ text }) => text === news[at]!.text))?.anchor;
}
