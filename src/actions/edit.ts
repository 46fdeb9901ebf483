import { sizeLimit, tooLarge } from '../absorb/reading.js';
import type { Documents } from '../api/documents.js';
import type { DocumentEdit, DocumentText, FileInfo } from '../api/workspace.js';
import { encodeText } from '../document/encoding.js';
import { outputText, toLineFeeds } from '../document/padding.js';
import { USUAL_TAGS } from '../document/parse.js';
import { isRoot } from '../document/path-kinds.js';
import { render } from '../document/render.js';
import { GroveError } from '../errors.js';
import type { Snapshot } from '../history/history.js';
import { asMarkdown } from '../history/text-files.js';
import type { Project } from '../project/project.js';
import { type Entry, sameValue } from '../store/tree.js';
import { closure, embedsOf, targetOf, targetsOf } from '../view/embeds.js';
import { blockText } from '../view/file.js';
import { refuseIgnored } from '../workspace/ignore-rules.js';

export function files(project: Project): Promise<FileInfo[]> {
  return project.read(({ head }) => head.tree.entries.map(({ path, kind }) => ({ path, kind })));
}

function textOf(head: Snapshot, entry: Entry): DocumentText {
  const { path, kind } = entry;
  const isDocument = kind === 'document';
  return {
    path,
    kind,
    at: head.change!,
    output: isDocument ? blockText(head, entry, 'blob') : null,
    input: isDocument ? blockText(head, entry, 'input').replace(/^\n{1,2}/, '') : blockText(head, entry, 'blob'),
    embeds: embedsOf(head, entry).map((embed) => targetOf(head.tree, path, embed)?.path ?? null),
  };
}

export function document(project: Project, path: string, at?: string): Promise<DocumentText> {
  return project.read((session) => {
    const snapshot = at === undefined ? session.head : session.at(at);
    return textOf(snapshot, session.markdown(path, snapshot));
  });
}

export function reread(
  project: Project,
  known: readonly { readonly path: string; readonly at?: string }[],
): Promise<(DocumentText | null)[]> {
  return project.read((session) => {
    const { head, history } = session;
    const changes = new Set(known.flatMap(({ at }) => (at !== undefined && history.graph.find(at) ? at : [])));
    const trees = new Map([...changes].map((at) => [at, history.snapshot(at).tree]));
    return known.map(({ path: given, at = '' }) => {
      const path = project.pathOf(given);
      const then = trees.get(at)?.at(path);
      const found = (then && head.tree.get(then.id)) ?? head.tree.at(path);
      const now = found && asMarkdown(history.objects, found);
      return now && now.kind !== 'file' ? textOf(head, now) : null;
    });
  });
}

/** The files whose text is in an article. What a document embeds is among its notes. */
function partsOfArticle(snapshot: Snapshot, root: Entry): Entry[] {
  return closure(root, (entry) => (isRoot(entry) ? targetsOf(snapshot, entry) : [])).filter(
    ({ kind }) => kind !== 'file',
  );
}

export function documents(project: Project, path: string, since?: string): Promise<Documents> {
  return project.read((session) => {
    const root = session.markdown(path);
    const change = since === undefined ? undefined : session.findRef(since);
    const then = change === undefined ? undefined : session.history.snapshot(change);
    const rootThen = then?.tree.get(root.id);
    const known = new Map((rootThen ? partsOfArticle(then!, rootThen) : []).map((entry) => [entry.id, entry]));
    // An embed may lead elsewhere though its own file is the same.
    const isNews = (entry: Entry): boolean =>
      entry === root || entry.embeds === true || !sameValue(entry, known.get(entry.id));
    const news = [root, ...partsOfArticle(session.head, root).slice(1)].filter(isNews);
    const moved = news.flatMap(({ id, path: to }) => {
      const from = known.get(id)?.path ?? to;
      return from === to ? [] : { from, to };
    });
    return { at: session.head.change!, documents: news.map((entry) => textOf(session.head, entry)), moved };
  });
}

/** The edit is read as if the file had been drawn at `at`, typed in, and saved. */
export function edit(project: Project, given: string, { at, output, input, why }: DocumentEdit): Promise<DocumentText> {
  return project.write((session) => {
    const basis = session.at(at);
    const present = session.head.tree.at(project.pathOf(given));
    const base = (present && basis.tree.get(present.id)) ?? session.markdown(given, basis);
    refuseIgnored(project.root, present?.path ?? base.path);
    const stored = (block: 'head' | 'blob' | 'input'): string => blockText(basis, base, block);
    const notes = input === undefined ? undefined : toLineFeeds(input.toWellFormed());
    let text = notes ?? stored('blob');
    if (base.kind === 'document') {
      const block = { tags: base.tags ?? USUAL_TAGS, text: outputText(output ?? stored('blob')) };
      const isSame = notes === undefined || notes === stored('input').replace(/^\n{1,2}/, '');
      const below = isSame ? stored('input') : notes === '' ? '\n' : `\n\n${notes}`;
      text = render({ head: [stored('head')], output: block, input: [] }) + below;
    } else if (output !== undefined) {
      throw new GroveError('wrong-shape', 'It has no output block.', { path: base.path, hint: 'Edit its input.' });
    }
    const bytes = encodeText(text, base.format);
    if (bytes.length > sizeLimit(base.path)) throw new GroveError('too-large', tooLarge(base.path).message);
    const { typed } = session.record([{ path: base.path, bytes, basis }], why?.trim() || undefined);
    const { tree } = session.head;
    return textOf(session.head, tree.get(typed.get(base.path)!.id) ?? session.markdown(base.path));
  });
}
