/** Finds the links and images in Markdown and respells them, leaving every other byte alone. */
import { posix } from 'node:path';
import { literalTest } from './code.js';
import { escapePath, relativePath } from './paths.js';
import type { Range } from './tokens.js';

/** A link's destination, without any angle brackets or quotes around it. */
export interface Link extends Range {
  readonly destination: string;
}

const BARE = String.raw`(?:[^\s()<\\]|\\.|\([^\s()/]{0,200}\)){1,1024}`;
const TITLE = String.raw`(?:\s{1,40}(?:"[^"\n]{0,1024}"|'[^'\n]{0,1024}'))?`;
const LINK = new RegExp(
  [
    String.raw`(?<!<embed\s\[src|\\)\]\([ \t]{0,8}(?:<([^<>\n]{1,1024})>|(${BARE}))${TITLE}[ \t]{0,8}\)`,
    String.raw`(?<![^\n]) {0,3}\[(?!\^)[^\]\n]{1,200}\]:[ \t]{0,8}(?:<([^<>\n]{1,1024})>|([^\s<]{1,1024}))${TITLE}[ \t]*(?![^\n])`,
    String.raw`\s(?:src|href|poster)=(?:"([^"\n]{1,1024})"|'([^'\n]{1,1024})')(?=[^<>]{0,1024}>)`,
  ].join('|'),
  'dgi',
);

/** Inline links, images, reference definitions and HTML attributes, outside code and comments. */
export function findLinks(text: string): Link[] {
  const links: Link[] = [];
  const isLiteral = literalTest(text);
  for (const match of text.matchAll(LINK)) {
    const [start, end] = match.indices!.find((range, group) => group > 0 && range)!;
    if (!isLiteral(start)) links.push({ start, end, destination: text.slice(start, end) });
  }
  return links;
}

/** A relative destination's path and its `?query#fragment`; undefined for a URL, an anchor or a template. */
export function splitDestination(destination: string): { path: string; suffix: string } | undefined {
  if (/^(?:[a-z][a-z\d+.-]*:|[/#?{$])/i.test(destination)) return undefined;
  const cut = destination.search(/[?#]|$/);
  return { path: destination.slice(0, cut), suffix: destination.slice(cut) };
}

export function mapLinks(text: string, respell: (destination: string) => string): string {
  let result = '';
  let at = 0;
  for (const { start, end, destination } of findLinks(text)) {
    result += text.slice(at, start) + respell(destination);
    at = end;
  }
  return result + text.slice(at);
}

/** One destination in `fromFile`, spelled so that it works from `toFile`. */
export function rebase(destination: string, fromFile: string, toFile: string): string {
  const parts = splitDestination(destination);
  if (!parts) return destination;
  const folder = (file: string): string => escapePath(posix.dirname(file));
  return (relativePath(folder(toFile), posix.join(folder(fromFile), parts.path)) || './') + parts.suffix;
}

const sameFolder = (a: string, b: string): boolean => posix.dirname(a) === posix.dirname(b);

/** The text of `fromFile`, with its relative links spelled so that they work from `toFile`. */
export function rebaseLinks(text: string, fromFile: string, toFile: string): string {
  return sameFolder(fromFile, toFile) ? text : mapLinks(text, (destination) => rebase(destination, fromFile, toFile));
}

/** Undoes `rebaseLinks(original, source, parent)` on a body that may have been edited since, keeping the source's spellings. */
export function restoreLinks(body: string, original: string, source: string, parent: string): string {
  if (sameFolder(source, parent)) return body;
  const spellings = new Map<string, string[]>();
  for (const { destination } of findLinks(original).reverse()) {
    const shown = rebase(destination, source, parent);
    if (!spellings.get(shown)?.push(destination)) spellings.set(shown, [destination]);
  }
  return mapLinks(body, (shown) => {
    const known = spellings.get(shown);
    return (known && (known.length > 1 ? known.pop() : known[0])) ?? rebase(shown, parent, source);
  });
}
