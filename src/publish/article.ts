/** Puts a root and what it embeds together as the text that a reader gets. */
import { posix } from 'node:path';
import { readKey } from '../document/front-matter.js';
import { GroveError } from '../errors.js';
import { findHeadings, plainText } from './headings.js';
import { keepLabelsApart } from './labels.js';
import { type Library, lineWith, type Source, type Warn, type Warning } from './library.js';
import { piecesOf } from './pieces.js';
import { relink } from './relink.js';
import { type Section, sectionsOf } from './sections.js';
import { tidy } from './tidy.js';

export type { Library, Section, Source, Warning };

export interface Article {
  /** The root's path. */
  path: string;
  title: string;
  /** From `lang` in the root's front matter. */
  language?: string;
  markdown: string;
  /** The root's own text and each embed, in order. */
  sections: Section[];
  /** The project's images that the article uses. */
  images: string[];
  /** From each spelling of an image in `markdown` to its path in the project. */
  imageLinks: ReadonlyMap<string, string>;
  warnings: Warning[];
}

export interface BuildOptions {
  /** The built file's path from the project's root, so that links work from there. The root's path by default. */
  to?: string;
  /** The project's absolute path. It is needed when `to` climbs out, because links must then name the way back in. */
  folder?: string;
  /** For previews: a conflict or a broken embed or document is a warning. */
  lenient?: boolean;
}

const MAX_WARNINGS = 100;

function titleOf({ path, head }: Source, markdown: string): string {
  const typed = readKey(head, 'title');
  if (typed && !/^[>|][+-]?$/.test(typed)) return typed;
  const headings = findHeadings(markdown);
  const heading = headings.find(({ level }) => level === 1) ?? headings[0];
  return plainText(heading?.text ?? '') || posix.parse(path).name;
}

/**
 * A root gives what is typed above its output, the output, and the text below with each embed in place. A file with
 * an output and no embeds gives that output alone. An embed gives its source's output, or with none, that file built.
 *
 * @throws GroveError `conflict`, `broken-embed` or `broken-document`, with the path and line.
 */
export function buildArticle(library: Library, root: string, options: BuildOptions = {}): Article {
  const source = library.source(root);
  if (!source) {
    throw new GroveError('not-found', 'There is no such document.', { path: root, hint: 'Name the file to build.' });
  }
  const warnings: Warning[] = [];
  const said = new Set<string>();
  const warn: Warn = (path, needle, message) => {
    if (said.size >= MAX_WARNINGS || said.has(`${path}\n${message}`)) return;
    said.add(`${path}\n${message}`);
    warnings.push({ path, line: lineWith(library, path, needle), message });
  };

  const to = posix.normalize(options.to ?? root);
  const folder = options.folder?.replaceAll('\\', '/');
  if (to.startsWith('../') && !folder) throw new TypeError('A build outside the project needs `folder`.');
  const pieces = piecesOf(library, source, options.lenient ? warnings : undefined).map((piece) => tidy(piece, warn));
  const linked = relink(pieces, library, to, folder ?? '.', warn);
  const sections = sectionsOf(keepLabelsApart(linked.pieces, library, warn));
  const markdown = sections.flatMap((section) => section.markdown || []).join('\n');
  return {
    path: root,
    title: titleOf(source, markdown),
    language: readKey(source.head, 'lang'),
    markdown,
    sections,
    images: [...new Set(linked.images.values())],
    imageLinks: linked.images,
    warnings,
  };
}
