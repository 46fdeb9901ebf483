/** Headings, and the anchors that GitHub and most site generators give them. */
import { literalRanges } from '../document/code.js';

export interface Heading {
  readonly start: number;
  readonly level: number;
  /** With its inline Markdown. */
  readonly text: string;
}

const HEADING =
  /(?<![^\n])[ >]{0,8}(?:(#{1,6})[ \t]([^\n]{0,1000})|([^\s>#*+|-][^\n]{0,1000})\n[ >]{0,8}(=+|-+)[ \t]*)(?![^\n])/g;

export function findHeadings(markdown: string): Heading[] {
  const blocks = literalRanges(markdown).filter(({ kind }) => kind !== 'ticks');
  const headings: Heading[] = [];
  let next = 0;
  for (const { index, 0: written, 1: hashes, 2: after, 3: above, 4: rule } of markdown.matchAll(HEADING)) {
    const end = index + written.length;
    while (next < blocks.length && blocks[next]!.end < end) next++;
    if (next < blocks.length && blocks[next]!.start < end) continue;
    const level = hashes?.length ?? (rule![0] === '=' ? 1 : 2);
    headings.push({ start: index, level, text: (above ?? after!.trim().replace(/\s#+$/, '')).trim() });
  }
  return headings;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: ' ' };

function withoutMarks(prose: string): string {
  return prose
    .replace(/<\/?[a-z][^<>]*>/gi, '')
    .replace(/\\([!-~])|\*+|~~|(?<![\p{L}\p{N}])_+|_+(?![\p{L}\p{N}])/gu, '$1')
    .replace(/&(amp|lt|gt|quot|nbsp);/g, (_, name: string) => ENTITIES[name]!);
}

/** A heading's words. */
export function plainText(heading: string): string {
  return heading
    .slice(0, 1000)
    .replace(/\[\^[^\]]*\]|!?\[([^\]]*)\](?:\([^)]*\)|\[[^\]]*\])/g, '$1')
    .split(/`+/)
    .map((part, index) => (index % 2 ? part : withoutMarks(part)))
    .join('')
    .trim();
}

/** Returns a function that names each heading in turn: `usage`, then `usage-1`. */
export function slugger(): (heading: string) => string {
  const counts = new Map<string, number>();
  return (heading) => {
    const words = plainText(heading).toLowerCase();
    const base = words.replace(/[^\p{L}\p{M}\p{N}\s_-]/gu, '').replace(/\s/g, '-') || 'section';
    let slug = base;
    while (counts.has(slug)) {
      counts.set(base, counts.get(base)! + 1);
      slug = `${base}-${counts.get(base)}`;
    }
    counts.set(slug, 0);
    return slug;
  };
}
