import { linesOf } from './lines.js';
import { isUnspaced, wordPattern } from './words.js';

/** The unit of a word merge. Joining each token's `lead` and `text` gives the lines back. */
export interface Token {
  /** `stop` ends a sentence, and `break` is a line end that Markdown gives a meaning. */
  readonly kind: 'word' | 'mark' | 'stop' | 'break';
  readonly text: string;
  /** The white space before it that means no more than a space does, soft line ends included. */
  readonly lead: string;
}

/** Begins and ends a word that stands for something else, and must be kept whole or not at all. */
export const OPAQUE = '\ufffc';

const FENCE = /^[\s>]*(?:[-*+] +|\d+[.)] +)?(`{3,}(?![^\n`]*`)|~{3,})/;
/** Headings, table rows, rules, lone tags and link definitions. */
const STANDS_ALONE = /^(?:#{1,6}\s|\||[-=*_][-=*_ ]*\n|<[^\n]*>\s*$|<!--|-->|\[[^\]\n]+\]:|\$\$|\ufffc)/;
const LIST_ITEM = /^(?:[-*+]|\d{1,9}[.)])\s/;
const HARD_BREAK = /(?: {2}|\\)\n$/;

// A web address is one word: half of one and half of another leads nowhere.
const ADDRESS = String.raw`https?://[!#-'*-;=?-Z_a-z~]*[\w/]`;
const STOP = String.raw`(?<![.!?])[.!?]+["'”’\)*_]*(?=\s|$)|[。！？]+[」』”）]*`;
const pieces = wordPattern(
  (word) => String.raw`(\s*)(?:(\ufffc\d+_\d+\ufffc|${ADDRESS}|${word})|(${STOP})|(<!--|-->|\S))`,
);

export type Tokens = readonly Token[];

/** The code fence that is open after a line, given the one open before it. Empty outside code. */
export function fenceAfter(line: string, open: string): string {
  const match = FENCE.exec(line);
  const fence = match?.[1];
  if (!fence) return open;
  if (!open) return fence;
  return fence.startsWith(open) && line.slice(match[0].length).trim() === '' ? '' : open;
}

/** Splits whole lines of Markdown. `fence` is the code fence that is open where they begin. */
export function tokenize(text: string, fence: string): Token[] {
  const tokens: Token[] = [];
  /** The end of the line before, while the next line may still turn out to continue its paragraph. */
  let wrap: { space: string; depth: number } | undefined;
  for (const line of linesOf(text)) {
    const margin = /^(?:[^\S\n]|>)*/.exec(line)?.[0] ?? '';
    const rest = line.slice(margin.length);
    const content = rest.trimEnd();
    const depth = margin.split('>').length;
    const before = fence;
    fence = fenceAfter(line, fence);
    const isCode = before !== '' || fence !== '' || (!wrap && /^(?: {4}|\t)/.test(line) && !LIST_ITEM.test(rest));
    const isAlone = isCode || content === '' || STANDS_ALONE.test(rest);

    if (wrap && !isAlone && wrap.depth === depth && !LIST_ITEM.test(rest)) {
      pushWords(tokens, content, wrap.space + margin, false);
    } else {
      if (wrap) tokens.push(softBreak(wrap.space));
      if (margin) tokens.push({ kind: 'mark', text: margin, lead: '' });
      pushWords(tokens, content, '', isCode);
    }
    const space = rest.slice(content.length);
    wrap = isAlone || HARD_BREAK.test(line) ? undefined : { space, depth };
    if (!wrap) tokens.push({ kind: 'break', text: space, lead: '' });
  }
  if (wrap) tokens.push(softBreak(wrap.space));
  return tokens;
}

/** Spaces at the end of a paragraph mean nothing. */
function softBreak(space: string): Token {
  return { kind: 'break', text: space.slice(-1), lead: space.slice(0, -1) };
}

function pushWords(tokens: Token[], content: string, firstLead: string, isCode: boolean): void {
  for (const { 1: space = '', 2: word, 3: stop, 4: mark = '', index } of content.matchAll(pieces(content))) {
    if (isCode && space) tokens.push({ kind: 'mark', text: space, lead: '' });
    const lead = isCode ? '' : index === 0 ? firstLead + space : space;
    tokens.push({ kind: word ? 'word' : stop && !isCode ? 'stop' : 'mark', text: word ?? stop ?? mark, lead });
  }
}

export function textOf(tokens: Tokens): string {
  return tokens.map(({ lead, text }) => lead + text).join('');
}

/** How many words some tokens are worth. Two Chinese or Japanese characters make one. */
export function weightOf(tokens: Tokens): number {
  return tokens.reduce((sum, { kind, text }) => sum + (kind !== 'word' ? 0 : isUnspaced(text) ? 0.5 : 1), 0);
}

export function endsSentence(token: Token | undefined): boolean {
  return token === undefined || token.kind === 'stop' || token.kind === 'break';
}

export function endsBlock(token: Token | undefined): boolean {
  return token === undefined || token.kind === 'break';
}

export function isOpaque({ text }: Token): boolean {
  return text.startsWith(OPAQUE);
}

/** The tokens as a diff compares them: without the white space between. */
export function spell(tokens: Tokens): string[] {
  return tokens.map(({ text }) => text);
}

/** For each position between tokens, whether it lies inside an HTML comment. */
export function commentedOut(tokens: Tokens): Uint8Array {
  const inside = new Uint8Array(tokens.length + 1);
  let opened = -1;
  tokens.forEach(({ text }, index) => {
    if (text === '<!--' && opened < 0) opened = index;
    if (text !== '-->' || opened < 0) return;
    inside.fill(1, opened + 1, index + 1);
    opened = -1;
  });
  return inside;
}
