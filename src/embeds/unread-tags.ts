/** Tags that someone meant, and that do not count as they stand: an editor escaped them, or a list indents them too far. Pure. */
import { frontMatterEnd } from '../document/front-matter.js';
import { lineLead } from '../document/tokens.js';
import { applyEdits, type Edit } from '../markdown/edits.js';
import { marginOf, type Range, rangeAt, structureOf } from '../markdown/structure.js';

export interface UnreadEmbed extends Range {
  readonly src: string;
  readonly cause: 'escaped' | 'indented';
  /** What makes it count. Empty where its list lies too deep for a tag. */
  readonly edits: readonly Edit[];
}

/** The deepest indent at which a tag counts. */
const DEEPEST = 3;
/** Pandoc escapes both angle brackets. A writer who wants a tag to be text escapes the first. */
const ESCAPED = String.raw`\\<embed\s[^<>]{1,1500}?\\>|&lt;embed\s[^<>]{1,1500}?&gt;`;
const INDENTED = String.raw`<(?<=^(?: {4}| {0,3}\t)[ \t]{0,40}<)embed\s[^<>\n]{1,1500}>`;
const OPENER = new RegExp(`${ESCAPED}|${INDENTED}`, 'gim');
const ANY_OPENER = /(?:<|&lt;)embed\s/i;

/** Every way that Pandoc writes a tag which it took for HTML. */
const spellings = (tag: string): string =>
  String.raw`\x60{3,} ?\{=html\}\n[ \t>]*<${tag}>\n[ \t>]*\x60{3,}|\x60<${tag}>\x60\{=html\}|\\<${tag}\\>|&lt;${tag}&gt;`;
const CLOSER = new RegExp(`${spellings('/embed')}|</embed>`, 'gi');
const BLOCK_TAG = new RegExp(spellings('(/?(?:output|attempts))'), 'gi');

function unescaped(tag: string): string {
  const bare = tag.replace(/^&lt;/, '<').replace(/&gt;$/, '>').replaceAll('&quot;', '"');
  return bare.replace(/\\([!-/:-@[\]-`{-~])/g, '$1').replace(/\s*\n(?:[ \t]|>(?!$))*/g, ' ');
}

/** The edits that leave `margin` in place of `lead` on the lines of a range. */
function dedents(text: string, { start, end }: Range, lead: string, margin: string): Edit[] {
  const lines = text.slice(start, end).matchAll(/^.*$/gm);
  return [...lines].flatMap(({ index, 0: line }) =>
    line.startsWith(lead) ? { start: start + index, end: start + index + lead.length, text: margin } : [],
  );
}

export function unreadEmbeds(text: string): UnreadEmbed[] {
  const mayHaveOne = (text.includes('<') || text.includes('&')) && ANY_OPENER.test(text);
  const openers = mayHaveOne ? [...text.matchAll(OPENER)] : [];
  if (openers.length === 0) return [];
  const { literals, blocks } = structureOf(text, frontMatterEnd(text));
  return openers.flatMap(({ index: start, 0: written }, at): UnreadEmbed[] => {
    const [tag, end] = [unescaped(written), start + written.length];
    const src = /\[[^\]]*\]\((.*)\)/.exec(tag)?.[1];
    if (src === undefined || rangeAt(literals, start)) return [];
    const rest = text.slice(end, openers[at + 1]?.index);
    const [found] = rest.matchAll(CLOSER);
    const closer = found && !ANY_OPENER.test(rest.slice(0, found.index)) ? found : undefined;
    const closerStart = end + (closer?.index ?? 0);
    const stop = closerStart + (closer?.[0].length ?? 0);
    const isClosed = closer !== undefined || tag.endsWith('/>');

    if (written[0] !== '<') {
      const edits = [
        { start, end, text: tag },
        ...(closer ? [{ start: closerStart, end: stop, text: '</embed>' }] : []),
      ];
      return [{ start, end, src, cause: 'escaped', edits: isClosed ? edits : [] }];
    }
    const container = rangeAt(blocks, start)?.container;
    const [lead, margin] = [lineLead(text, start, ' \t')!, marginOf(container)];
    const canCount = isClosed && margin.length <= DEEPEST;
    const edits = canCount ? dedents(text, { start: start - lead.length, end: stop }, lead, margin) : [];
    return container ? [{ start, end, src, cause: 'indented', edits }] : [];
  });
}

/** The text with the tags of its output and attempts blocks as they were before Pandoc wrote them. */
export function withBlockTagsRead(text: string): string {
  const edits = [...text.matchAll(BLOCK_TAG)].flatMap((match) => {
    const [start, end] = [match.index, match.index + match[0].length];
    const isAlone = lineLead(text, start, '') !== undefined && (text[end] ?? '\n') === '\n';
    return isAlone ? { start, end, text: `<${match.slice(1).find(Boolean)}>` } : [];
  });
  return applyEdits(text, edits);
}

export function whyUnread({ cause }: UnreadEmbed): string {
  return cause === 'escaped'
    ? 'An editor has escaped this embed, so it is only text. Take out the backslashes, and check its path.'
    : 'An embed that is indented by four spaces or more is only text. Indent it less, or put it on the line of its bullet.';
}
