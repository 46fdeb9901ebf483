/** Going to a source, finding who embeds a file, and renaming one. */
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkFree } from '../../actions/place.js';
import type { Span } from '../../api/places.js';
import { findLinks, splitDestination } from '../../document/links.js';
import { isMarkdown } from '../../document/path-kinds.js';
import { pathsMeant, relativePath } from '../../document/paths.js';
import { decoded } from '../../document/percent.js';
import { sectionRange } from '../../embeds/section.js';
import { shownSpan } from '../../places/shown.js';
import { findWikiLinks } from '../../publish/wiki-links.js';
import type { Entry } from '../../store/tree.js';
import { parentsIn } from '../../view/embeds.js';
import { wikiNamesOf, wikiTargetsOf } from '../../view/wiki-targets.js';
import { refuseIgnored } from '../../workspace/ignore-rules.js';
import type { Location, Position, Range } from './editor.js';
import { embedsShown, type Shown, type ShownEmbed, touches } from './shown.js';

/** An embed's tag, a wiki link or a link's destination. */
interface Reference {
  readonly span: Span;
  readonly target: Entry | undefined;
  readonly heading?: string;
}

function wikiReferences({ snapshot: { tree } }: Shown, path: string, text: string): Reference[] {
  return findWikiLinks(text).map((link) => ({
    span: link,
    target: tree.at(wikiNamesOf(tree).resolve(path, link.name)?.path ?? ''),
    heading: link.headings.at(-1),
  }));
}

function embedAt({ embeds }: Shown, offset: number): ShownEmbed | undefined {
  return embeds.find(({ embed }) => embed.start <= offset && offset <= embed.end);
}

function referenceAt(shown: Shown, offset: number): Reference | undefined {
  const { path, text, snapshot } = shown;
  const here = { start: offset, end: offset };
  const around = embedAt(shown, offset);
  if (around && touches(around.tag, here))
    return { span: around.tag, target: around.source, heading: around.embed.part };
  if (!isMarkdown(path)) return undefined;
  // A wiki link in an embed is not respelled, so it means what it does in the source.
  const wiki = wikiReferences(shown, around?.source?.path ?? path, text).find(({ span }) => touches(span, here));
  const link = findLinks(text).find((one) => touches(one, here));
  const parts = link && splitDestination(link.destination);
  if (wiki || !parts) return wiki;
  const target = pathsMeant(path, parts.path).flatMap((one) => snapshot.tree.at(one) ?? [])[0];
  return { span: link, target, heading: parts.suffix[0] === '#' ? decoded(parts.suffix.slice(1)) : undefined };
}

/** In an embed's text, it is the same words in the source. */
export function definition(shown: Shown, position: Position): Location | null {
  const offset = shown.content.offsetAt(position);
  const reference = referenceAt(shown, offset);
  const target = reference ? reference.target : embedAt(shown, offset)?.source;
  if (!target) return null;
  if (target.kind === 'file') return shown.startOf(target);
  const content = shown.contentOf(target);
  const passage = reference ? undefined : shown.passageAt({ start: offset, end: offset });
  const found = passage
    ? shownSpan(content.text, passage)
    : reference?.heading && sectionRange(content.text, reference.heading);
  return found
    ? { uri: shown.uriOf(target), range: content.rangeOf({ start: found.start, end: found.start }) }
    : shown.startOf(target);
}

/** The embeds of a file, and the wiki links to it: of the file that is named or shown at the position, or else this one. */
export function references(shown: Shown, position: Position): Location[] {
  const { snapshot } = shown;
  const offset = shown.content.offsetAt(position);
  const wanted = referenceAt(shown, offset)?.target ?? embedAt(shown, offset)?.source ?? shown.entry;
  if (!wanted) return [];
  const linking = snapshot.tree.entries.filter(
    (entry) => entry.kind !== 'file' && wikiTargetsOf(snapshot, entry).some((link) => link.entry?.id === wanted.id),
  );
  return [...new Set([...parentsIn(snapshot)(wanted), ...linking])].flatMap((entry) => {
    const content = shown.contentOf(entry);
    const embeds = embedsShown(snapshot, entry.path, content);
    const links = (linking.includes(entry) ? wikiReferences(shown, entry.path, content.text) : []).filter(
      ({ span }) => !embeds.some(({ embed }) => touches(embed.inner, span)),
    );
    return [...embeds.map(({ tag, source }) => ({ span: tag, target: source })), ...links]
      .filter(({ target }) => target?.id === wanted.id)
      .map(({ span }) => ({ uri: shown.uriOf(entry), range: content.rangeOf(span) }));
  });
}

export interface Renamable {
  readonly range: Range;
  /** The file's path from this one's folder, which is also how the new name is read. */
  readonly placeholder: string;
  readonly uri: string;
  readonly path: string;
}

export function renamableAt(shown: Shown, position: Position): Renamable | null {
  const { span, target } = referenceAt(shown, shown.content.offsetAt(position)) ?? {};
  if (!span || !target) return null;
  const placeholder = relativePath(posix.dirname(shown.path), target.path);
  return { range: shown.rangeOf(span), placeholder, uri: shown.uriOf(target), path: target.path };
}

/** A name without an ending keeps the file's own. Undefined if it is the name that the file has. */
export function renamedUri({ session, path: from }: Shown, old: string, name: string): string | undefined {
  const hasEnding = isMarkdown(old) ? isMarkdown(name) : posix.extname(name) !== '';
  const path = session.project.pathOf(posix.join(posix.dirname(from), name + (hasEnding ? '' : posix.extname(old))));
  if (path === old) return undefined;
  checkFree(session, path, old);
  refuseIgnored(session.project.root, old, path);
  return pathToFileURL(join(session.project.root, path)).href;
}
