/** Making, moving, editing and restoring files. */
import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { mendLinks } from '../absorb/mend.js';
import { sizeLimit, tooLarge } from '../absorb/reading.js';
import type { DocumentEdit, DocumentText, FileInfo, Outcome } from '../api/workspace.js';
import { newEmbed } from '../document/embed.js';
import { encodeText } from '../document/encoding.js';
import { frontMatterEnd, readId } from '../document/front-matter.js';
import { outputText, toLineFeeds } from '../document/padding.js';
import { parse, partsOf, USUAL_TAGS } from '../document/parse.js';
import { isMarkdown, linkTo } from '../document/paths.js';
import { render } from '../document/render.js';
import { GroveError } from '../errors.js';
import { Amendment } from '../history/amendment.js';
import { readBlock, withBlocks, withFileConflict, withParsed } from '../history/blocks.js';
import { checkPath } from '../history/checks.js';
import { idFrom } from '../history/ids.js';
import { foldersOf } from '../history/twins.js';
import { type Entry, writtenId } from '../store/tree.js';
import { endLine } from '../text/lines.js';
import { passageOf } from '../text/passage.js';
import { embedsOf, targetOf, targetsOf } from '../view/embeds.js';
import { blockText } from '../view/file.js';
import { withSources } from '../view/sources.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';
import { describe, portability, summarize } from '../workspace/summary.js';
import { isLitter } from '../workspace/walk.js';
import { documentAt } from './log.js';

function commit(session: Session, amendment: Amendment, message?: string): void {
  if (amendment.isEmpty) return;
  const summary = summarize(amendment.before.tree, amendment.tree);
  for (const warning of portability(amendment.tree, summary)) session.project.warn(warning);
  session.commit({ ...amendment.finish(), message: message ?? describe(summary) });
}

/** `leaving` is a file that is about to give up its place, perhaps for the same name in another case. */
function checkFree({ head: { tree }, project }: Session, path: string, leaving?: string): void {
  checkPath(path);
  const paths = tree.entries.map((entry) => entry.path).filter((other) => other !== leaving);
  const onDisk = path.toLowerCase() !== leaving?.toLowerCase() && existsSync(join(project.root, path));
  const above = [...foldersOf([path])].find((folder) => paths.includes(folder));
  if (!onDisk && !above && !paths.includes(path) && !foldersOf(paths).has(path)) return;
  throw new GroveError('path-taken', 'Something is there already.', {
    path: above ?? path,
    hint: 'Choose another name.',
  });
}

function mustPair(session: Session, entry: Entry): Entry {
  if (entry.kind === 'document' || (entry.kind === 'markdown' && !entry.conflict?.blob)) return entry;
  const { fault } = parse(blockText(session.head, entry, 'blob'));
  throw new GroveError('broken-document', fault?.message ?? 'It has a conflict. Settle that first.', {
    path: entry.path,
    line: fault?.line,
  });
}

/** A plain file's text becomes its output, up to its first embed. */
function asDocument(session: Session, amendment: Amendment, plain: Entry): Entry {
  const text = amendment.objects.text(mustPair(session, plain).blob);
  const matter = text.slice(0, frontMatterEnd(text));
  const [lead = '', ...rest] = partsOf(text);
  const output = { tags: USUAL_TAGS, text: outputText((lead as string).slice(matter.length)), line: 1 };
  const written = readId(text);
  const alias = written === undefined || amendment.tree.named(written) ? plain.alias : written;
  const parsed = { head: [endLine(matter)], output, input: rest.length > 0 ? ['\n\n', ...rest] : ['\n'] };
  const document = withParsed(amendment.objects, { ...plain, alias }, parsed);
  if (output.text) amendment.attempt(document, { from: plain.blob, origin: 'merge' });
  return withSources(amendment.snapshot, document);
}

function newEntry({ head, project, history }: Session, path: string): Entry {
  const seed = [path, head.change, project.author, project.now()].join('\0');
  const id = idFrom(seed, (taken) => head.tree.named(taken) !== undefined);
  return { id, path, kind: 'markdown', blob: history.objects.writeText('') };
}

function embedAtEnd(session: Session, amendment: Amendment, parent: Entry, child: Entry): void {
  if (targetsOf(amendment.snapshot, parent).some(({ id }) => id === child.id)) return;
  const block = mustPair(session, parent).kind === 'document' ? 'input' : 'blob';
  const text = blockText(session.head, parent, block);
  const gap = text.endsWith('\n\n') || (text === '' && block === 'blob') ? '' : text.endsWith('\n') ? '\n' : '\n\n';
  const tag = `${gap}${newEmbed(linkTo(parent.path, child.path), writtenId(child))}\n`;
  const passage = passageOf([...readBlock(amendment.objects, parent, block), tag]);
  const grown = withBlocks(amendment.objects, parent, { [block]: passage });
  if (block === 'blob') amendment.attempt(grown, { from: parent.blob, origin: 'hand' });
  amendment.put(withSources(amendment.snapshot, grown, parent.sources));
}

export function create(project: Project, given: string, parentPath: string | undefined): Promise<Outcome> {
  return project.change((session) => {
    const amendment = new Amendment(session.head);
    const claim = (typed: string): Entry => {
      const named = project.pathOf(typed);
      const path = posix.extname(named) || !named ? named : `${named}.md`;
      if (!isMarkdown(path) || path.split('/').some(isLitter)) {
        throw new GroveError('usage', `"${path}" cannot name a document.`, { hint: 'Use a name such as intro.md.' });
      }
      if (session.head.tree.at(path)) return session.markdown(path);
      checkFree(session, path);
      return newEntry(session, path);
    };

    const old = claim(given);
    if (old.kind === 'document' && parentPath === undefined) {
      throw new GroveError('path-taken', 'It is a document already.', {
        path: old.path,
        hint: 'Open it in your editor.',
      });
    }
    const child = old.kind === 'document' ? old : asDocument(session, amendment, old);
    amendment.put(child);
    if (parentPath !== undefined) {
      // The first section of a new project needs a root to stand in.
      const parent = project.pathOf(parentPath) === 'main.md' ? claim(parentPath) : session.markdown(parentPath);
      if (parent.path === child.path)
        throw new GroveError('usage', 'A file cannot embed itself.', { path: child.path });
      embedAtEnd(session, amendment, parent, child);
    }
    commit(session, amendment);
  });
}

export function move(project: Project, fromGiven: string, toGiven: string): Promise<Outcome> {
  return project.change((session) => {
    const { tree } = session.head;
    const [from, named] = [project.pathOf(fromGiven), project.pathOf(toGiven)];
    const isFolder =
      /[/\\]$/.test(toGiven) || statSync(join(project.root, named), { throwIfNoEntry: false })?.isDirectory();
    const to = isFolder && from.toLowerCase() !== named.toLowerCase() ? posix.join(named, posix.basename(from)) : named;
    const under = tree.entries.filter(({ path }) => path.startsWith(`${from}/`));
    const amendment = new Amendment(session.head);
    for (const entry of under.length > 0 ? under : [session.entry(from)]) {
      const path = to + entry.path.slice(from.length);
      if (path === entry.path) continue;
      if (isMarkdown(path) !== isMarkdown(entry.path)) {
        throw new GroveError('usage', 'A move cannot change whether a file is Markdown.', {
          path,
          hint: 'Keep its ending.',
        });
      }
      checkFree(session, path, entry.path);
      amendment.put({
        ...(entry.conflict?.file?.kind === 'renamed' ? withFileConflict(entry, undefined) : entry),
        path,
      });
    }
    mendLinks(amendment);
    commit(session, amendment, `Move ${from} to ${to}`);
  });
}

export function restore(project: Project, given: string, ref: string): Promise<Outcome> {
  return project.change((session) => {
    const path = project.pathOf(given);
    const { tree } = session.at(ref);
    const old =
      tree.get(session.head.tree.at(path)?.id ?? '') ?? tree.at(path) ?? tree.get(documentAt(session, path) ?? '');
    if (!old)
      throw new GroveError('not-found', `There was no such file at ${ref}.`, { path, hint: 'See `grove log`.' });
    const amendment = new Amendment(session.head);
    const [present, occupant] = [session.head.tree.get(old.id), session.head.tree.at(path)];
    if (!present && occupant) amendment.remove(occupant.id);
    else if (!present) checkFree(session, path);
    amendment.put({ ...withFileConflict(old, undefined), path: present?.path ?? path });
    commit(session, amendment, `Restore ${path} from ${ref}`);
  });
}

export function files(project: Project): Promise<FileInfo[]> {
  return project.read(({ head }) => head.tree.entries.map(({ path, kind }) => ({ path, kind })));
}

function textOf({ head }: Session, entry: Entry): DocumentText {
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

export function document(project: Project, path: string): Promise<DocumentText> {
  return project.read((session) => textOf(session, session.markdown(path)));
}

/** The edit is read as if the file had been drawn at `at`, typed in, and saved. */
export function edit(project: Project, given: string, { at, output, input, why }: DocumentEdit): Promise<DocumentText> {
  return project.write((session) => {
    const basis = session.at(at);
    const present = session.head.tree.at(project.pathOf(given));
    const base = (present && basis.tree.get(present.id)) ?? session.markdown(given, basis);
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
    const { typed } = session.record([{ path: base.path, bytes, basis }], { why: why?.trim() || undefined });
    const { tree } = session.head;
    return textOf(session, tree.get(typed.get(base.path)!.id) ?? session.markdown(base.path));
  });
}
