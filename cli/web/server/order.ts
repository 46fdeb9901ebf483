/** Moves one embed among the others of a text. */
import { findEmbeds } from '../../../src/document/parse.js';

const HEADING_LAST = /(?:^|\n)(#{2,6} [^\n]*\n\s*)$/;

/**
 * The text between the embeds stays where it is. Only where every embed has a heading just above it does each heading
 * belong to its embed, and travel with it.
 */
export function reordered(text: string, from: number, to: number): string {
  const embeds = findEmbeds(text);
  const headings = embeds.map(({ start }, index) => HEADING_LAST.exec(text.slice(embeds[index - 1]?.end, start))?.[1]);
  const isTitled = headings.every(Boolean);
  const slots = embeds.map(({ start, end }, index) => ({
    start: start - (isTitled ? headings[index]!.length : 0),
    end,
  }));
  const items = slots.map(({ start, end }) => text.slice(start, end));
  items.splice(to, 0, ...items.splice(from, 1));
  const filled = slots.map(({ start }, index) => text.slice(slots[index - 1]?.end, start) + items[index]);
  return filled.join('') + text.slice(slots.at(-1)?.end);
}
