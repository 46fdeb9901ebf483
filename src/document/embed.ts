/** One embed: its tag, its body, and how both are written. */
import type { Block } from './blocks.js';
import { fits, PAD, unpad } from './padding.js';
import { lineLead, type Range } from './tokens.js';

export interface Embed extends Range {
  readonly line: number;
  /** The opening tag as typed, less any `end` label. */
  readonly tag: string;
  /** The link's destination as typed. */
  readonly src: string;
  readonly id: string | undefined;
  readonly before: string;
  /** In the form of an output: one final newline, or ''. */
  readonly body: string;
  readonly after: string;
  readonly closer: string;
}

/** Stands in stored text for a body, where the writer's padding is not the usual one. */
const ELLIPSIS = '…';
const LINK = /(\[[^\]\n]*\]\()([^\n]*)\)(?=(?:\s+[a-z]+ ?= ?(?:"[^"]*"|'[^']*'|[^\s>"']+))*\s*>$)/i;
const ID = /\s+id ?= ?(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i;

export function withoutLabel(tag: string): string {
  return tag.replace(/\send="\d+"(?=\s*>$)/, '');
}

/** The text inside a block, and the offset at which the block really ends once a formatter's marks are counted in. */
export function innerText(text: string, { open, close }: Block): { inner: string; end: number } {
  const lead = lineLead(text, close.start, ' \t>|');
  if (!lead?.trim() || close.start - lead.length <= open.end) {
    return { inner: text.slice(open.end, close.start), end: close.end };
  }
  // A formatter took the closer for part of the quote or table above it: `> </embed>`.
  let end = close.end;
  if (lead.includes('|')) while (text[end] === ' ' || text[end] === '|') end++;
  return { inner: `${text.slice(open.end, close.start - lead.length)}\n`, end };
}

export function readEmbed(text: string, block: Block, line: number): Embed {
  const written = text.slice(block.open.start, block.open.end);
  const tag = withoutLabel(written.endsWith('/>') ? `${written.slice(0, -2).trimEnd()}>` : written);
  const { inner, end } = innerText(text, block);
  const padded = unpad(inner);
  const link = LINK.exec(tag);
  const id = ID.exec(link ? tag.replace(link[0], '') : tag);
  const keepsPadding = padded.text !== '' && tag === written;
  const closer = text.slice(block.close.start, block.close.end);
  return {
    start: block.start,
    end,
    line,
    tag,
    src: link?.[2] ?? '',
    // Formatters escape `_`, and word processors curl quotes.
    id: (id?.[1] ?? id?.[2] ?? id?.[3])?.replace(/\\|^[“”‘’]|[“”‘’]$/g, '') || undefined,
    before: keepsPadding ? padded.before : PAD,
    body: padded.text && `${padded.text}\n`,
    after: keepsPadding ? padded.after : PAD,
    closer: tag === written ? closer : '</embed>',
  };
}

/** Whether a stored embed holds text of its own, which it does only while its source is unknown. */
export function holdsText(stored: Embed): boolean {
  return stored.body !== '' && stored.body !== `${ELLIPSIS}\n`;
}

/** Whether an id can be written in a tag and read back. */
export function isTaggable(id: string): boolean {
  return /^[^"\\\n<>“”‘’]{1,200}$/.test(id);
}

/** The embed pointing somewhere else, with the rest of its tag as typed. */
export function retarget(embed: Embed, src: string, id: string | undefined): Embed {
  if (src === embed.src && id === embed.id) return embed;
  const link = LINK.exec(embed.tag);
  if (!link) return embed;
  const withoutId = (text: string): string => (id === embed.id ? text : text.replace(ID, ''));
  const attribute = id === undefined || id === embed.id ? '' : ` id="${id}"`;
  const lead = withoutId(embed.tag.slice(0, link.index));
  const rest = withoutId(embed.tag.slice(link.index + link[0].length));
  return { ...embed, src, id, tag: `${lead}${link[1]}${src})${attribute}${rest}` };
}

/** A block around `body`, with a label on both tags that the body cannot imitate. */
export function labelled(tag: string, name: 'output' | 'embed', body: string): string {
  const taken = new Set(body.match(new RegExp(`(?<=</${name}-| end=")\\d+(?=[>"])`, 'gi')));
  let label = 1;
  while (taken.has(String(label))) label++;
  return `${tag.slice(0, -1).trimEnd()} end="${label}">${PAD}${body}\n</${name}-${label}>`;
}

export function writeEmbed({ tag, before, after, closer }: Embed, body: string): string {
  const text = body.slice(0, -1);
  if (!text) return tag + PAD + closer;
  return fits(text, before, after) ? tag + before + text + after + closer : tag + PAD + text + PAD + closer;
}

/** The embed as it is stored: without its body. */
export function emptied(embed: Embed): string {
  const usual = embed.before === PAD && embed.after === PAD;
  return usual ? embed.tag + embed.closer : writeEmbed(embed, `${ELLIPSIS}\n`);
}

export function newEmbed(src: string, id: string): string {
  return `<embed [src](${src})${isTaggable(id) ? ` id="${id}"` : ''}></embed>`;
}
