/** The article as the app shows and arranges it. */
import { findEmbeds } from '../../../src/document/parse.js';
import type { DocumentText, Grove, Outcome } from '../../../src/index.js';
import { buildArticle } from '../../../src/publish/article.js';
import { type HtmlSection, htmlSections } from '../../../src/publish/html.js';
import type { Library, Warning } from '../../../src/publish/library.js';
import { libraryOf } from '../../../src/view/library.js';
import { reordered } from './order.js';
import { outOfDate } from './route.js';

export interface ArticleView {
  readonly title: string;
  readonly language?: string;
  readonly sections: readonly HtmlSection[];
  readonly warnings: readonly Warning[];
  /** The embeds that `reorder` can move, in order. */
  readonly embeds: DocumentText['embeds'];
}

/** Reads the saved project. Nothing that a page asks for is looked up on the disk. */
export function withLibrary<T>(grove: Grove, read: (library: Library) => T): Promise<T> {
  return grove.project.read(async (session) => read(libraryOf(session.head)));
}

/** An embed above the output block is no part of the input, and stays where it is. */
function movableEmbeds({ embeds, input }: DocumentText): DocumentText['embeds'] {
  return embeds.slice(embeds.length - findEmbeds(input).length);
}

export async function article(grove: Grove, path: string): Promise<ArticleView> {
  const root = await grove.document(path);
  const built = await withLibrary(grove, (library) => buildArticle(library, root.path, { lenient: true }));
  const sections = htmlSections(built, (image) => `images/${encodeURIComponent(image)}`);
  const { title, language, warnings } = built;
  return { title, language, sections, warnings, embeds: movableEmbeds(root) };
}

/** Moves the embed of `section` that is nearest to `from`, so that a second press need not wait for the first to show. */
export async function moveSection(
  grove: Grove,
  path: string,
  { section, from, by }: { section: string; from: number; by: number },
): Promise<DocumentText> {
  const root = await grove.document(path);
  const [found] = movableEmbeds(root)
    .flatMap((embed, index) => (embed === section ? index : []))
    .sort((a, b) => Math.abs(a - from) - Math.abs(b - from));
  if (found === undefined) throw outOfDate(path);
  return grove.edit(path, { at: root.at, input: reordered(root.input, found, Math.max(0, found + by)) });
}

/** Makes a document, with an embed of it at `index` among its parent's, or at the end. */
export async function addSection(grove: Grove, path: string, parent?: string, index?: number): Promise<Outcome> {
  const outcome = await grove.create(path, { parent });
  if (parent === undefined || index === undefined) return outcome;
  const root = await grove.document(parent);
  const last = movableEmbeds(root).length - 1;
  if (index < last) await grove.edit(parent, { at: root.at, input: reordered(root.input, last, index) });
  return outcome;
}
