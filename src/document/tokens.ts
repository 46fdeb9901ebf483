/**
 * Finds Grove's tags, and the code and comments that hide them, in one pass.
 *
 * A Markdown parser will not do here: a document must keep its blocks while a
 * fence is half typed, so a fence or comment that never closes hides nothing.
 */

export type TagName = 'output' | 'embed' | 'attempts';

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Tag extends Range {
  readonly kind: 'open' | 'close';
  readonly name: TagName;
  /** Nothing else is on its line, except the quote marks or table bars that a formatter adds. */
  readonly alone: boolean;
}

interface Mark extends Range {
  readonly kind: 'fence' | 'ticks' | 'comment' | 'uncomment' | 'blank';
  /** For a fence: its character and quote depth. Only equal families pair. */
  readonly family?: string;
  readonly size: number;
  readonly opens: boolean;
  readonly closes: boolean;
}

export type Token = Tag | Mark;

export interface Tokens {
  readonly list: readonly Token[];
  /** For a token that opens code or a comment, the index of the token that closes it; else -1. */
  readonly partner: Int32Array;
}

const ATTRIBUTES = String.raw`(?:\s{1,40}[a-z]{1,20} ?= ?(?:"[^"\n]{0,200}"|'[^'\n]{0,200}'|[^\s>"']{1,200})){0,4}`;
const EMBED = String.raw`<embed${ATTRIBUTES}\s{1,40}\[[^\]\n]{0,200}\]\([^\n]{0,1024}?\)${ATTRIBUTES}\s{0,40}/?>`;
const TOKEN = new RegExp(
  [
    String.raw`(?<![^\n])([ \t>]*)((?:[-*+]|\d{1,9}[.)])[ \t]+)?(\x60{3,}|~{3,})`,
    String.raw`\x60+|<!--|-->|\n[ \t]*(?=\n)`,
    String.raw`<output(?: end="\d{1,9}")?[ \t]{0,40}>|<attempts[ \t]{0,40}>`,
    String.raw`</(?:output|embed|attempts)[ \t]{0,40}>`,
    EMBED,
  ].join('|'),
  'gi',
);

/** The run of `characters` that leads from `at` back to the start of its line, or undefined if other text does. */
export function lineLead(text: string, at: number, characters: string): string | undefined {
  let start = at;
  while (start > 0 && characters.includes(text[start - 1]!)) start--;
  return start === 0 || text[start - 1] === '\n' ? text.slice(start, at) : undefined;
}

function endsLine(text: string, at: number): boolean {
  let end = at;
  while (end < text.length && ' \t|'.includes(text[end]!)) end++;
  return end === text.length || text[end] === '\n';
}

function readTag(text: string, start: number, written: string): Tag | undefined {
  const end = start + written.length;
  const kind = written[1] === '/' ? 'close' : 'open';
  const name = /[a-z]+/.exec(written.toLowerCase())![0] as TagName;
  const lead = lineLead(text, start, kind === 'open' ? ' \t' : ' \t>|');
  const alone = lead !== undefined && endsLine(text, end);
  if (kind === 'open') {
    if (lead !== undefined && (lead.length > 3 || lead.includes('\t'))) return undefined; // Indented code.
    if (text[start - 1] === '\\') return undefined;
    if ((name === 'output' && lead === undefined) || (name === 'attempts' && !alone)) return undefined;
  }
  return { kind, name, start, end, alone };
}

function readFence(text: string, match: RegExpExecArray): Mark {
  const [whole, lead, bullet, run] = match as unknown as [string, string, string | undefined, string];
  const end = match.index + whole.length;
  const lineEnd = text.indexOf('\n', end);
  const info = text.slice(end, lineEnd < 0 ? text.length : lineEnd);
  const size = run.length;
  const start = end - size;
  if (run[0] === '`' && info.includes('`')) return { kind: 'ticks', start, end, size, opens: true, closes: true };
  const family = run[0] + lead.replace(/[^>]/g, '');
  return { kind: 'fence', start, end, family, size, opens: true, closes: !bullet && info.trim() === '' };
}

function readToken(text: string, match: RegExpExecArray): Token | undefined {
  if (match[3]) return readFence(text, match);
  const [written] = match;
  const start = match.index;
  const mark = (kind: Mark['kind'], opens: boolean): Mark => {
    return { kind, start, end: start + written.length, size: written.length, opens, closes: true };
  };
  if (written[0] === '`') return mark('ticks', text[start - 1] !== '\\');
  if (written[0] === '\n') return mark('blank', false);
  if (written === '<!--') return mark('comment', text[start - 1] !== '\\');
  if (written === '-->') return mark('uncomment', false);
  return readTag(text, start, written);
}

/** Pairs from the end backwards, so that no opener has to search for its closer. */
function pair(list: readonly Token[]): Int32Array {
  const partner = new Int32Array(list.length).fill(-1);
  const ticks = new Map<number, number>();
  // Closing fences by family, nearest last. A nearer, longer fence shadows the shorter ones behind it.
  const fences = new Map<string, number[]>();
  const quotedFences = new Map<string, number[]>();
  const sizeAt = (index: number): number => (list[index] as Mark).size;
  let uncomment = -1;

  for (let index = list.length - 1; index >= 0; index--) {
    const token = list[index]!;
    if (isTag(token)) {
      if (token.alone) ticks.clear();
    } else if (token.kind === 'ticks') {
      if (token.opens) partner[index] = ticks.get(token.size) ?? -1;
      ticks.set(token.size, index);
    } else if (token.kind === 'comment') {
      if (token.opens) partner[index] = uncomment;
    } else if (token.kind === 'uncomment') {
      uncomment = index;
    } else if (token.kind === 'blank') {
      if (ticks.size) ticks.clear();
      if (quotedFences.size) quotedFences.clear();
    } else {
      if (ticks.size) ticks.clear();
      const families = token.family!.length > 1 ? quotedFences : fences;
      const closers = families.get(token.family!) ?? [];
      families.set(token.family!, closers);
      partner[index] = closers.findLast((closer) => sizeAt(closer) >= token.size) ?? -1;
      if (!token.closes) continue;
      while (closers.length && sizeAt(closers.at(-1)!) <= token.size) closers.pop();
      closers.push(index);
    }
  }
  return partner;
}

export function isTag(token: Token): token is Tag {
  return token.kind === 'open' || token.kind === 'close';
}

/** Whether the token opens a fence or a comment, which unlike inline code can run past its paragraph. */
export function opensBlock(token: Token): boolean {
  return (token.kind === 'fence' || token.kind === 'comment') && token.opens;
}

export function tokenize(text: string, from = 0): Tokens {
  const list: Token[] = [];
  TOKEN.lastIndex = from;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const token = readToken(text, match);
    if (token) list.push(token);
  }
  return { list, partner: pair(list) };
}

export interface CodeRange extends Range {
  readonly kind: 'fence' | 'ticks' | 'comment';
}

/** The closed fences, inline code and comments of a text, in order. */
export function codeRanges(text: string): CodeRange[] {
  const { list, partner } = tokenize(text);
  const ranges: CodeRange[] = [];
  for (let index = 0; index < list.length; index++) {
    if (partner[index]! < 0) continue;
    const { kind, start } = list[index]!;
    index = partner[index]!;
    ranges.push({ kind: kind as CodeRange['kind'], start, end: list[index]!.end });
  }
  return ranges;
}

/** Whether the text could sit between two tags: it shows no tag of its own and leaves no fence or comment open. */
export function isSelfContained(text: string): boolean {
  const { list, partner } = tokenize(text);
  for (let index = 0; index < list.length; index++) {
    if (partner[index]! >= 0) index = partner[index]!;
    else if (isTag(list[index]!) || opensBlock(list[index]!)) return false;
  }
  return true;
}

/** Returns a function from an offset to its line number. It is linear while offsets ascend. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}
