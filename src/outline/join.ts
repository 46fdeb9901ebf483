/** Puts a file's text in place of its embeds, and deletes the file. */
import { rewriteParts } from '../absorb/mend.js';
import type { Outcome } from '../api/workspace.js';
import type { Embed } from '../document/embed.js';
import { findEmbeds } from '../document/parse.js';
import { GroveError } from '../errors.js';
import { Amendment } from '../history/amendment.js';
import { embeddingBlocks, holding } from '../history/blocks.js';
import type { Logged } from '../history/document-log.js';
import type { Snapshot } from '../history/history.js';
import { cutsOf, reshapingOf } from '../history/replay-moves.js';
import { asDocumentAgain, emptyDocument, isEmbedOf, joinEntry, shownText, textOfCut } from '../history/reshape.js';
import type { Project } from '../project/project.js';
import { WikiNames } from '../publish/wiki-links.js';
import type { MoveEntry } from '../store/change.js';
import type { Entry } from '../store/tree.js';
import { aimed, embedsOf, parentsIn, targetsOf } from '../view/embeds.js';
import { familyOf, withSourcesOf } from '../view/moves.js';
import { withSources } from '../view/sources.js';
import { wikiNamesOf, wikiTargetsOf } from '../view/wiki-targets.js';
import type { Session } from '../workspace/session.js';
import { articlesWith, differenceIn } from './articles.js';
import { withLabelsApart } from './labels.js';
import { Redirects, type Run, withSpellingsOf } from './links.js';
import { mustBeSound, recordMoves } from './record.js';

function refusal(child: Entry, why: string, hint: string): GroveError {
  return new GroveError('cannot-join', why, { path: child.path, hint });
}

/** The splits that took these documents, or any that were joined back since, off a parent. Newest first. */
function splitsOff(snapshot: Snapshot, parent: Entry, docs: readonly string[]): Logged<MoveEntry>[] {
  return docs
    .flatMap((doc) => withSourcesOf(snapshot, doc))
    .flatMap((log) => log.standing('move'))
    .filter(({ entry }) => entry.source === parent.id && !entry.whole)
    .sort((a, b) => snapshot.history.logs.compare(b.row, a.row));
}

/** The child's text as the parent had it before the split, if there was one. */
function textBeforeSplit(snapshot: Snapshot, parent: Entry, child: Entry): string {
  const { history } = snapshot;
  const move = splitsOff(snapshot, parent, [child.id]).find(({ entry }) => entry.doc === child.id);
  const { source, cuts } = (move && cutsOf(reshapingOf(history, move.node.id))) ?? {};
  const cut = cuts?.find(({ into }) => into.id === child.id);
  return cut ? textOfCut(history.objects.text(source!.blob), cut) : '';
}

/** The document that a root was until it was split. */
function formerDocument(snapshot: Snapshot, root: Entry, joined: readonly string[]): Entry | undefined {
  const former = splitsOff(snapshot, root, joined)
    .map(({ change }) => snapshot.history.snapshot(change.parents[0]).tree.get(root.id))
    .find((entry) => entry?.kind === 'document' || !entry?.embeds);
  return former?.kind === 'document' ? former : undefined;
}

/** A root with no embeds left is a document if it was one before, or if a file embeds it, since a plain file cannot be. */
function restoreOutput(amendment: Amendment, root: Entry, joined: readonly string[]): void {
  const { before, objects } = amendment;
  const parents = parentsIn(amendment.snapshot)(root);
  const former = formerDocument(before, root, [root.id, ...joined]);
  const document =
    (former || parents.length > 0) && asDocumentAgain(objects, root, former ?? emptyDocument(objects, root));
  if (!document) return;
  amendment.put(document);
  for (const parent of parents) {
    const tag = (embed: Embed): string =>
      holding(isEmbedOf(document, parent.path, embed) ? aimed(embed, parent.path, document) : embed);
    amendment.put(rewriteParts(amendment, parent, (own) => own, tag));
  }
}

function runsOf({ objects }: Amendment, parent: Entry, child: Entry): Run[] {
  const own = (text: string): Run => ({ from: parent.path, to: parent.path, text });
  return embeddingBlocks(parent).flatMap((block) => {
    const text = objects.text(parent[block]!);
    const embed = findEmbeds(text).find((one) => isEmbedOf(child, parent.path, one) && one.part === undefined);
    const shown = { from: child.path, to: parent.path, text: shownText(objects, child) };
    return embed ? [own(text.slice(0, embed.start)), shown, own(text.slice(embed.end))] : [own(text)];
  });
}

/** Gives the files whose labels a child must not take over, beside those of the parent that it joins. */
type Kin = (parent: Entry, child: Entry) => string[];

/** The files that were split from one text share its definitions. A child among them has shared them all along. */
function kinIn(snapshot: Snapshot): Kin {
  const written = snapshot.tree.entries.filter(({ kind }) => kind === 'document' || kind === 'markdown');
  const families = new Map(written.map(({ id }) => [id, familyOf(snapshot, id)]));
  return (parent, child) => {
    const family = families.get(parent.id);
    if (families.get(child.id) === family) return [];
    return written.flatMap(({ id }) => (id !== parent.id && families.get(id) === family ? id : []));
  };
}

/** Gives a move for each file that embedded it. The first is the one that its links now lead to. */
function joinOne(session: Session, amendment: Amendment, child: Entry, kinOf: Kin): MoveEntry[] {
  const { snapshot, objects } = amendment;
  const showsWhole = (parent: Entry): boolean =>
    embedsOf(snapshot, parent).some((embed) => isEmbedOf(child, parent.path, embed) && embed.part === undefined);
  const rank = (parent: Entry): number => (showsWhole(parent) ? Number(parent.kind === 'document') : 2);
  const parents = parentsIn(snapshot)(child)
    .filter(({ id }) => id !== child.id)
    .sort((a, b) => rank(a) - rank(b));
  if (parents.length === 0) throw refusal(child, 'No file embeds it.', 'To delete it, use `grove rm`.');
  if (!showsWhole(parents[0]!)) throw refusal(child, 'Only parts of it are embedded.', 'Embed all of it first.');
  for (const parent of parents) mustBeSound(session, parent);

  amendment.remove(child.id);
  const others = amendment.tree.entries;
  const names = { before: wikiNamesOf(snapshot.tree), after: new WikiNames(others.map(({ path }) => path)) };
  const runs = parents.flatMap((parent) => runsOf(amendment, parent, child));
  const redirects = new Redirects(runs, names, child.path);
  for (const entry of others.filter(({ kind }) => kind !== 'broken')) {
    const { path } = entry;
    const mended = rewriteParts(amendment, entry, (text) => redirects.text(text, path, path));
    amendment.put(mended);
    if (!parents.includes(entry)) continue;
    const text = redirects.text(shownText(objects, child), child.path, path);
    const kin = kinOf(entry, child).flatMap((id) => amendment.get(id)?.blob ?? []);
    const host = [...embeddingBlocks(entry).map((block) => entry[block]!), ...kin].map((blob) => objects.text(blob));
    const body = withLabelsApart(
      withSpellingsOf(textBeforeSplit(snapshot, entry, child), text, path),
      host.join('\n\n'),
    );
    const joined = joinEntry(objects, mended, child, { body, takesNotes: entry === parents[0] });
    if (!joined) throw refusal(child, `${path} embeds a part that it does not have.`, 'Mend that embed first.');
    amendment.put(withSources(amendment.snapshot, joined, entry.sources));
  }
  return parents.map(({ id }) => ({ kind: 'move', doc: id, source: child.id, whole: true }));
}

/** A root that nothing embeds has no place to go, and takes in the files that it embeds. */
export function join(project: Project, path: string): Promise<Outcome> {
  return project.change((session) => {
    const { head: before } = session;
    const named = mustBeSound(session, session.markdown(path));
    const isTop = named.kind === 'markdown' && named.embeds && parentsIn(before)(named).length === 0;
    const children = isTop ? targetsOf(before, named) : [named];
    const amendment = new Amendment(before);
    const kinOf = kinIn(before);
    const moves = children.flatMap(({ id }) =>
      joinOne(session, amendment, mustBeSound(session, amendment.get(id)!), kinOf),
    );

    const joined = children.map(({ id }) => id);
    for (const root of [...new Set(moves.map(({ doc }) => doc))].flatMap((doc) => amendment.get(doc) ?? [])) {
      if (root.kind === 'markdown') restoreOutput(amendment, root, joined);
    }
    const home = before.tree.get(moves[0]?.doc ?? named.id)!.path;
    const what = children.length === 1 ? children[0]!.path : `${children.length} files`;
    recordMoves(session, amendment, moves, `Join ${what} into ${home}`);

    const showsOne = (entry: Entry): boolean =>
      wikiTargetsOf(before, entry).some((target) => target.isEmbedded && joined.includes(target.entry?.id ?? ''));
    const articles = [
      ...children.flatMap((child) => articlesWith(before, child)),
      ...before.tree.entries.filter(showsOne),
    ];
    for (const article of new Set(articles.filter(({ id }) => !joined.includes(id)))) {
      const difference = differenceIn(before, session.head, article.path);
      if (difference?.inWords) {
        const why = `That would change the words of ${article.path} as it is built, near "${difference.near}".`;
        throw refusal(named, why, 'Nothing was changed.');
      }
      if (!difference) continue;
      const message = `${article.path} has the same words, but is laid out or linked differently near "${difference.near}".`;
      project.warn({ code: 'layout-changed', path: article.path, message });
    }
  });
}
