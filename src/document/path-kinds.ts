/** What a path's name says about its file. It imports nothing, so the web app can ask it too. */

/** The root that `build` starts from. Its text between embeds is the article. */
export const MAIN = 'main.md';

/** Whether what a file embeds is part of its article. What any other document embeds is among its notes. */
export function isRoot({ kind, path }: { readonly kind: string; readonly path: string }): boolean {
  return kind !== 'document' || path === MAIN;
}

export type Dialect = 'markdown' | 'quarto' | 'rmarkdown' | 'mdx';

const DIALECTS: ReadonlyMap<string, Dialect> = new Map([
  ['md', 'markdown'],
  ['markdown', 'markdown'],
  ['qmd', 'quarto'],
  ['rmd', 'rmarkdown'],
  ['mdx', 'mdx'],
]);

/** Formats whose lines are sentences and paragraphs. */
const PROSE: ReadonlySet<string> = new Set(['txt', 'text', 'tex', 'rst', 'adoc', 'asciidoc', 'org', 'typ', 'fountain']);

/** Formats that are bytes, even where a small one happens to read as text. */
const MEDIA: ReadonlySet<string> = new Set([
  'png',
  'jpg',
  'jpeg',
  'gif',
  'webp',
  'avif',
  'pdf',
  'docx',
  'odt',
  'epub',
  'zip',
]);

function endingOf(path: string): string {
  return /\.([^./\\]+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
}

export function dialectOf(path: string): Dialect | undefined {
  return DIALECTS.get(endingOf(path));
}

/** Markdown of any dialect. Only such a file can be a document, or hold an embed. */
export function isMarkdown(path: string): boolean {
  return dialectOf(path) !== undefined;
}

export function withoutMarkdownEnding(path: string): string {
  return isMarkdown(path) ? path.slice(0, path.lastIndexOf('.')) : path;
}

/** For a file that is not Markdown and decodes as text: whether it merges by word, and not by line. */
export function isProse(path: string): boolean {
  return PROSE.has(endingOf(path));
}

export function isMedia(path: string): boolean {
  return MEDIA.has(endingOf(path));
}

export function isIgnoreFile(path: string): boolean {
  return /(?:^|\/)\.(?:git|grove)ignore$/.test(path);
}
