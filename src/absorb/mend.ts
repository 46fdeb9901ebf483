/** Keeps stored text in step with files that came, went or moved. */
import { posix } from 'node:path';
import { type Embed, emptied, retarget, sourceWith } from '../document/embed.js';
import { mapLinks, splitDestination } from '../document/links.js';
import { partsOf } from '../document/parse.js';
import { isMarkdown } from '../document/path-kinds.js';
import { escapePath, linkTo, pathsMeant, relativePath } from '../document/paths.js';
import { renamedPart } from '../embeds/section.js';
import type { Amendment } from '../history/amendment.js';
import { blocksOf, embeddingBlocks, holding, readBlock, withBlocks } from '../history/blocks.js';
import type { Snapshot } from '../history/history.js';
import { asMarkdown } from '../history/text-files.js';
import { type BlockName, type Entry, sameValue, type Tree } from '../store/tree.js';
import { type Mergeable, mapMergeable, textsOf } from '../text/mergeable.js';
import { aimed, embedsOf, hasPart, showsHeldText, targetOf, targetsOf } from '../view/embeds.js';
import type { BodyEdit } from './embed-tags.js';
import { respellWikiLinks } from './mend-wiki-links.js';

export function rewrite(amendment: Amendment, entry: Entry, map: (text: string, block: BlockName) => string): Entry {
  const blocks: Partial<Record<BlockName, Mergeable>> = {};
  for (const block of blocksOf(entry)) {
    const mergeable = readBlock(amendment.objects, entry, block);
    const mapped = mapMergeable(mergeable, (text) => map(text, block));
    if (!sameValue(textsOf(mapped), textsOf(mergeable))) blocks[block] = mapped;
  }
  return Object.keys(blocks).length > 0 ? withBlocks(amendment.objects, entry, blocks) : entry;
}

/** The entry with its own text and its embeds each written anew. */
export function rewriteParts(
  amendment: Amendment,
  entry: Entry,
  text: (own: string) => string,
  embed: (stored: Embed) => string = holding,
): Entry {
  return rewrite(amendment, entry, (stored, block) => {
    const parts = entry.embeds && embeddingBlocks(entry).includes(block) ? partsOf(stored) : [stored];
    return parts.map((part) => (typeof part === 'string' ? text(part) : embed(part))).join('');
  });
}

function rewriteEmbeds(amendment: Amendment, entry: Entry, write: (embed: Embed) => string): Entry {
  return rewriteParts(amendment, entry, (own) => own, write);
}

function sourceOfHeld(snapshot: Snapshot, from: string, embed: Embed): Entry | undefined {
  const target = showsHeldText(snapshot, from, embed) ? targetOf(snapshot.tree, from, embed) : undefined;
  return target?.kind === 'document' && hasPart(snapshot, target, embed) ? target : undefined;
}

/** The embedded Quarto, R Markdown and MDX files that format 1 kept as bytes, read as Markdown. */
export function sourcesKeptAsBytes(snapshot: Snapshot): Entry[] {
  const { entries } = snapshot.tree;
  if (!entries.some(({ kind, path }) => kind === 'file' && isMarkdown(path))) return [];
  const sources = new Set(entries.flatMap((entry) => targetsOf(snapshot, entry)).filter(({ kind }) => kind === 'file'));
  return [...sources].map((entry) => asMarkdown(snapshot.history.objects, entry)).filter(({ kind }) => kind !== 'file');
}

export function hasTextToRelease(snapshot: Snapshot): boolean {
  if (sourcesKeptAsBytes(snapshot).length > 0) return true;
  return snapshot.tree.entries.some((entry) =>
    embedsOf(snapshot, entry).some((embed) => sourceOfHeld(snapshot, entry.path, embed)),
  );
}

/** Text that waited in a broken embed is handed to its source, once there is one. */
export function releaseHeldText(amendment: Amendment): BodyEdit[] {
  const { snapshot } = amendment;
  const edits: BodyEdit[] = [];
  for (const entry of snapshot.tree.entries.filter(({ embeds }) => embeds)) {
    const { path } = entry;
    const sourceFor = (embed: Embed): Entry | undefined => sourceOfHeld(snapshot, path, embed);
    if (!embedsOf(snapshot, entry).some(sourceFor)) continue;
    const release = (embed: Embed): string => {
      const source = sourceFor(embed);
      const { body, part, shift } = embed;
      if (source) edits.push({ parent: path, drawnAt: path, source: source.id, body, part, shift, shown: [] });
      return source ? emptied(aimed(embed, path, source)) : holding(embed);
    };
    amendment.put(rewriteEmbeds(amendment, entry, release));
  }
  return edits;
}

/** An embed of a section follows its heading when that is reworded. */
export function mendParts(amendment: Amendment): void {
  const { snapshot, before, objects } = amendment;
  const isReworded = ({ id, kind, blob }: Entry): boolean =>
    kind === 'document' && (before.tree.get(id)?.blob ?? blob) !== blob;
  if (!snapshot.tree.entries.some(isReworded)) return;
  for (const entry of snapshot.tree.entries.filter(({ embeds }) => embeds)) {
    const newPart = (embed: Embed): string | undefined => {
      const source = embed.part === undefined ? undefined : targetOf(snapshot.tree, entry.path, embed);
      if (!source || !isReworded(source) || hasPart(snapshot, source, embed)) return undefined;
      return renamedPart(objects.text(before.tree.get(source.id)!.blob), objects.text(source.blob), embed.part!);
    };
    if (!embedsOf(snapshot, entry).some(newPart)) continue;
    const mended = rewriteEmbeds(amendment, entry, (embed) => {
      const part = newPart(embed);
      return holding(part ? retarget(embed, sourceWith(embed, embed.file, part), embed.id) : embed);
    });
    amendment.put(mended);
    if (mended.blob !== entry.blob) amendment.attempt(mended, { from: entry.blob, origin: 'merge' });
  }
}

/** A link that led somewhere before the moves, and nowhere after them, is pointed at the same file again. */
function respell(destination: string, from: string, to: string, before: Tree, after: Tree): string {
  const parts = splitDestination(destination);
  if (!parts?.path || pathsMeant(to, parts.path).some((path) => after.at(path))) return destination;
  const old = pathsMeant(from, parts.path)
    .map((path) => before.at(path))
    .find(Boolean);
  const target = old && after.get(old.id);
  if (!target) return destination;
  const path = parts.path.startsWith('./')
    ? linkTo(to, target.path)
    : escapePath(relativePath(posix.dirname(to), target.path));
  return path + parts.suffix;
}

/** Mends the links of one file, whose text was written for the paths in `before`, and logs its new text. */
export function mendEntry(amendment: Amendment, entry: Entry, before: Tree, after: Tree): Entry {
  if (entry.kind === 'broken') return entry;
  const [from, to] = [before.get(entry.id)?.path ?? entry.path, entry.path];
  const wikiLinks = respellWikiLinks(amendment.objects, entry, before, after);
  const links = (text: string): string => wikiLinks(mapLinks(text, (link) => respell(link, from, to, before, after)));
  // An embed whose id still leads to its source is drawn with the right path anyway.
  const tag = (embed: Embed): string => {
    const [old, now] = [targetOf(before, from, embed), targetOf(after, to, embed)];
    const target = old && after.get(old.id);
    const isLost =
      embed.id === undefined ? !now : old?.alias === embed.id && (now !== target || now?.alias !== embed.id);
    return holding(target && isLost ? aimed(embed, to, target) : embed);
  };
  const mended = rewriteParts(amendment, entry, links, tag);
  amendment.put(mended);
  if (mended.blob !== entry.blob) amendment.attempt(mended, { from: entry.blob, origin: 'merge' });
  return mended;
}

/** Mends the links to and in the files that an amendment moves. */
export function mendLinks(amendment: Amendment): void {
  const [before, after] = [amendment.before.tree, amendment.tree];
  const hasNewName = ({ id, path, alias }: Entry): boolean => {
    const old = before.get(id);
    return old !== undefined && (old.path !== path || (old.alias !== undefined && old.alias !== alias));
  };
  if (!after.entries.some(hasNewName)) return;
  const respelled = new Map(
    after.entries.map((entry) => [entry.id, [entry.blob, mendEntry(amendment, entry, before, after).blob] as const]),
  );

  // A mended link makes nothing stale.
  for (const entry of amendment.tree.entries) {
    if (!entry.sources) continue;
    const sources = [...entry.sources].map(([id, blob]) => {
      const [was, is] = respelled.get(id) ?? [];
      return [id, blob === was ? is! : blob] as const;
    });
    amendment.put({ ...entry, sources: new Map(sources) });
  }
}
