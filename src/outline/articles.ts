/** Compares what is built before and after a split or a join, as a reader would see it. */
import { posix } from 'node:path';
import { isRoot } from '../document/path-kinds.js';
import type { Snapshot } from '../history/history.js';
import { buildArticle } from '../publish/article.js';
import { renderSections } from '../publish/markdown.js';
import type { Entry } from '../store/tree.js';
import { closure, parentsIn } from '../view/embeds.js';
import { readerOf } from '../view/project-reader.js';

/** A file, and the roots whose articles show it. */
export function articlesWith(snapshot: Snapshot, entry: Entry): Entry[] {
  const parentsOf = parentsIn(snapshot);
  return closure(entry, (one) => parentsOf(one).filter(isRoot));
}

function pageOf(snapshot: Snapshot, path: string): string {
  const article = buildArticle(readerOf(snapshot), path, { lenient: true });
  const { sections, footnotes } = renderSections(article, {
    imageUrl: (image) => image,
    idPrefix: '',
    standalone: false,
  });
  return (sections.join('') + footnotes)
    .replace(/(?<= (?:href|src)=")[^"#:]+(?=["#])/g, (link) => posix.normalize(link))
    .replace(/\s+/g, ' ');
}

export interface Difference {
  readonly path: string;
  /** More than its markup or a link's target has changed. */
  readonly inWords: boolean;
  /** The words of the old article at the first difference. */
  readonly near: string;
}

const wordsOf = (page: string): string => page.replace(/^[^<]*>|<[^>]*>?/g, ' ').replace(/\s+/g, ' ');

export function differenceIn(before: Snapshot, after: Snapshot, path: string): Difference | undefined {
  const [was, is] = [pageOf(before, path), pageOf(after, path)];
  if (was === is) return undefined;
  let at = 0;
  while (was[at] === is[at]) at++;
  const near = wordsOf(was.slice(at)).trim().slice(0, 40) || wordsOf(was).trim().slice(-40);
  const [old, now] = [was, is].map((page) => wordsOf(page).replaceAll(' ', ''));
  return { path, inWords: old !== now, near: near.toWellFormed() };
}
