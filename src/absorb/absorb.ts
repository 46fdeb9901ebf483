/** Reads edits that were made outside Grove, in a working folder or a git commit, as one change. */

import type { Warning } from '../api/workspace.js';
import { emptied } from '../document/embed.js';
import { joinParts } from '../document/parse.js';
import { isMarkdown } from '../document/path-kinds.js';
import { lineCounter } from '../document/tokens.js';
import { unreadEmbeds, whyUnread } from '../embeds/unread-tags.js';
import type { Hash } from '../hash.js';
import { Amendment } from '../history/amendment.js';
import type { Snapshot } from '../history/history.js';
import { lastEditor } from '../history/merge.js';
import { type Blame, mergeEntry } from '../history/merge-entry.js';
import { separateTwins } from '../history/twins.js';
import type { LogEntry } from '../store/change.js';
import type { Entry, Tree } from '../store/tree.js';
import { compareText } from '../text/lines.js';
import { bothSides, flatten } from '../text/mergeable.js';
import { blockText } from '../view/file.js';
import { hasGitMarkers, withGitConflicts } from '../view/git-markers.js';
import { withSources } from '../view/sources.js';
import { typedInto } from './attempts-block.js';
import { type EntryOptions, entryOf, frameOf, withLooseText } from './content.js';
import { EmbedReader } from './embed-tags.js';
import { flowBack, proposeHeld } from './flow-back.js';
import { type Identity, identify } from './identify.js';
import { isAsCommitted, keepOriginal } from './keep-original.js';
import { mendLinks, mendParts, releaseHeldText, sourcesKeptAsBytes } from './mend.js';
import { warnIfBehind } from './old-buffer.js';
import { type AbsorbOptions, type Bodies, type FileEdit, formerOf, type Reading, read } from './reading.js';

export interface Absorbed {
  readonly tree: Tree;
  readonly log: readonly LogEntry[];
  /** The edits changed nothing that is stored. */
  readonly isEmpty: boolean;
  /** For each written path, what the file itself said, before anything was merged into it. */
  readonly typed: ReadonlyMap<string, Entry>;
  readonly bodies: ReadonlyMap<string, Bodies>;
}

/**
 * Each edit is read against its own basis, and merged into `head` where that has moved on. For a git commit, every
 * edit's basis is `head`. The result depends on nothing else, so every machine reads a commit alike.
 */
export function absorb(head: Snapshot, fileEdits: readonly FileEdit[], given: AbsorbOptions): Absorbed {
  const options = quietFor(fileEdits, given);
  const amendment = new Amendment(head);
  const edits = fileEdits.toSorted((a, b) => compareText(a.path, b.path));
  const written = new Set(edits.flatMap(({ path, bytes }) => (bytes ? [path] : [])));
  const exists = (path: string): boolean => isMarkdown(path) && (written.has(path) || head.tree.at(path) !== undefined);
  const readings = edits.flatMap((edit) => (edit.bytes ? [read(edit, edit.bytes, exists)] : []));
  // The attempts block may quote an output, so a damaged one is healed before anything is drawn.
  for (const { parsed } of readings) if (parsed?.output) amendment.objects.heal(parsed.output.text);
  const identities = identify(head, readings, edits, options);

  const claimed = new Set(Array.from(identities.values(), ({ id }) => id));
  for (const base of edits.flatMap((edit) => formerOf(edit) ?? [])) {
    if (claimed.has(base.id)) continue;
    apply(amendment, base.id, base, undefined, options);
    if (readings.some(({ path }) => path === base.path)) {
      const message = `${base.path} was replaced by another file. To have the old one back, with its log, run \`grove undo\`.`;
      options.warn?.({ code: 'replaced', path: base.path, message });
    }
  }

  const frames = Array.from(identities, ([reading, identity]) => {
    const path = (reading.path === identity.base?.path && head.tree.get(identity.id)?.path) || reading.path;
    return { ...frameOf(reading, identity), path };
  });
  const layout = amendment.tree.with(frames);
  const untouched = new Set(
    readings.filter((reading) => options.imported || isAsCommitted(reading, identities.get(reading)!)),
  );
  const typed = new Map<string, Entry>();
  const readers = Array.from(identities, ([reading, identity]) => {
    const embeds = new EmbedReader(layout, identity.origin?.basis ?? head, reading, identity);
    typed.set(
      reading.path,
      take(amendment, reading, identity, embeds, { ...options, keepsHead: untouched.has(reading) }),
    );
    return [reading, embeds] as const;
  });
  for (const source of sourcesKeptAsBytes(amendment.snapshot)) {
    amendment.attempt(source, { from: amendment.get(source.id)?.blob, origin: 'merge' });
    amendment.put(source);
  }
  const bodies = flowAll(amendment, readers, options);
  noteSources(amendment);
  mendParts(amendment);
  if (!options.imported) mendLinks(amendment);
  separateTwins(amendment, head.reach, ({ id }) => (claimed.has(id) ? options.label : lastEditor(head, id)));
  for (const [reading, { base }] of identities) {
    const isWhole = untouched.has(reading) || hasGitMarkers(reading.text ?? '');
    const isFromGit = base?.format?.drawn && reading.kind === 'document' && reading.parsed?.attempts === undefined;
    if (isWhole || isFromGit)
      typed.set(reading.path, keepOriginal(amendment, reading, typed.get(reading.path)!, isWhole));
  }
  return { ...amendment.finish(), isEmpty: amendment.isEmpty, typed, bodies };
}

/** A file that Grove could not write holds an earlier revision as a matter of course, and is not brought up to date. */
function quietFor(edits: readonly FileEdit[], options: AbsorbOptions): AbsorbOptions {
  const behind = new Set(edits.flatMap(({ path, isBehind }) => (isBehind ? [path] : [])));
  if (behind.size === 0) return options;
  const isExpected = ({ code, path = '' }: Warning): boolean =>
    behind.has(path) && (code === 'old-embed' || code === 'old-buffer');
  return { ...options, warn: (warning) => isExpected(warning) || options.warn?.(warning) };
}

/** Carries every edited body to its source, and notes what each file's editor is holding. */
function flowAll(
  amendment: Amendment,
  readers: readonly (readonly [Reading, EmbedReader])[],
  options: AbsorbOptions,
): Map<string, Bodies> {
  const all = new Map<string, Map<string, Hash[]>>();
  const note = (path: string, source: string, blob: Hash): void => {
    const bodies = all.get(path) ?? new Map<string, Hash[]>();
    all.set(path, bodies.set(source, [...(bodies.get(source) ?? []), blob]));
  };
  for (const edit of readers.flatMap(([, { edits }]) => edits))
    note(edit.parent, edit.source, flowBack(amendment, edit, options));
  for (const edit of readers.flatMap(([, { held }]) => held)) proposeHeld(amendment, edit);
  for (const edit of releaseHeldText(amendment)) flowBack(amendment, edit, options);
  for (const [{ path, bodies }, { untouched }] of readers) {
    for (const { id, blob } of untouched)
      if (blob !== amendment.get(id)?.blob || bodies?.get(id)?.includes(blob)) note(path, id, blob);
  }
  return all;
}

function take(
  amendment: Amendment,
  reading: Reading,
  identity: Identity,
  embeds: EmbedReader,
  options: EntryOptions,
): Entry {
  const { before: head, objects } = amendment;
  const { id, base, origin } = identity;
  let { parsed } = reading;
  if (parsed?.attempts !== undefined) {
    const known = options.imported ? head.reach : undefined;
    const { notes, loose, hasNewLabel } = typedInto(
      flatten(withGitConflicts([parsed.attempts]), bothSides),
      id,
      origin?.basis ?? head,
      known,
    );
    amendment.log.push(...notes);
    if (hasNewLabel) {
      const message = `A verdict typed in the attempts of ${reading.path} is not recorded. Use \`grove accept\` or \`grove reject\`.`;
      options.warn?.({ code: 'typed-verdict', path: reading.path, message });
    }
    parsed = withLooseText(parsed, loose);
  }

  const entry = entryOf(objects, { ...reading, parsed }, identity, (embed) => embeds.store(embed), options);
  const made = { from: base?.blob, origin: 'hand', reason: options.reason };
  if (entry.conflict?.blob && entry.kind !== 'file') {
    // Words typed between markers are in no side's own attempt, and must outlast the conflict.
    const marked = (): string => objects.writeText(blockText(head, entry, 'blob'), entry.blob);
    if (entry.conflict.blob !== base?.conflict?.blob) amendment.attempt({ ...entry, blob: marked() }, made);
    if (entry.blob !== base?.blob) amendment.attempt(entry, { from: base?.blob, origin: 'merge' });
  } else if (entry.blob !== base?.blob || (entry.kind === 'document') !== (base.kind === 'document')) {
    amendment.attempt(entry, made);
  }
  warnIfBehind(amendment, identity, entry, options);
  if (options.warn && parsed) warnOfUnreadEmbeds(reading, options.warn);
  apply(amendment, id, base, entry, options);
  return entry;
}

function warnOfUnreadEmbeds({ path, parsed, text }: Reading, warn: NonNullable<AbsorbOptions['warn']>): void {
  const left = unreadEmbeds(joinParts([...parsed!.head, ...parsed!.input], emptied));
  const first = left[0] && unreadEmbeds(text!).find(({ src }) => src === left[0]!.src);
  if (first)
    warn({ code: 'unread-embed', path, message: `${path}:${lineCounter(text!)(first.start)}: ${whyUnread(first)}` });
}

function apply(
  amendment: Amendment,
  id: string,
  base: Entry | undefined,
  typed: Entry | undefined,
  { label }: AbsorbOptions,
): void {
  const left = amendment.get(id);
  const blame: Blame = () => ({ left: lastEditor(amendment.before, id), right: label });
  amendment.remove(id);
  for (const merged of mergeEntry(amendment.objects, { base, left, right: typed }, blame)) {
    amendment.put(merged);
    if (merged.blob !== left?.blob && merged.blob !== typed?.blob) {
      amendment.attempt(merged, { from: left?.blob, origin: 'merge' });
    }
  }
}

/** An output that was just written drew on its sources as they are now. */
function noteSources(amendment: Amendment): void {
  const { snapshot, before } = amendment;
  for (const entry of snapshot.tree.entries) {
    if (entry.kind !== 'document') continue;
    const old = before.tree.get(entry.id);
    if (entry === old) continue;
    amendment.put(withSources(snapshot, entry, entry.blob === old?.blob ? entry.sources : undefined));
  }
}
