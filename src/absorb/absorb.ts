/** Reads edits that were made outside Grove, in a working folder or a git commit, as one change. */
import { Amendment } from '../history/amendment.js';
import type { Snapshot } from '../history/history.js';
import { lastEditor } from '../history/merge.js';
import { type Blame, mergeEntry } from '../history/merge-entry.js';
import { separateTwins } from '../history/twins.js';
import type { LogEntry } from '../store/change.js';
import type { Hash } from '../store/hash.js';
import type { Entry, Tree } from '../store/tree.js';
import { compareText } from '../text/lines.js';
import { blockText } from '../view/file.js';
import { withSources } from '../view/sources.js';
import { typedInto } from './attempts-block.js';
import { entryOf, frameOf, withLooseText } from './content.js';
import { type BodyEdit, EmbedReader } from './embed-tags.js';
import { flowBack } from './flow-back.js';
import { type Identity, identify } from './identify.js';
import { mendLinks, releaseHeldText } from './mend.js';
import { type AbsorbOptions, type FileEdit, formerOf, type Reading, read } from './reading.js';

export interface Absorbed {
  readonly tree: Tree;
  readonly log: readonly LogEntry[];
  /** The edits changed nothing that is stored. */
  readonly isEmpty: boolean;
  /** For each written path, what the file itself said, before anything was merged into it. */
  readonly typed: ReadonlyMap<string, Entry>;
  /** For each written path, by source, the bodies in it that are not what the source says now. */
  readonly bodies: ReadonlyMap<string, ReadonlyMap<string, Hash>>;
}

/**
 * Each edit is read against its own basis, and merged into `head` where that has moved on. For a git commit, every
 * edit's basis is `head`. The result depends on nothing else, so every machine reads a commit alike.
 */
export function absorb(head: Snapshot, fileEdits: readonly FileEdit[], options: AbsorbOptions): Absorbed {
  const amendment = new Amendment(head);
  const edits = fileEdits.toSorted((a, b) => compareText(a.path, b.path));
  const readings = edits.flatMap((edit) => (edit.bytes ? [read(edit, edit.bytes)] : []));
  // The attempts block may quote an output, so a damaged one is healed before anything is drawn.
  for (const { parsed } of readings) if (parsed?.output) amendment.objects.heal(parsed.output.text);
  const identities = identify(head, readings, edits, options);

  const claimed = new Set(Array.from(identities.values(), ({ id }) => id));
  for (const base of edits.flatMap((edit) => formerOf(edit) ?? [])) {
    if (!claimed.has(base.id)) apply(amendment, base.id, base, undefined, options);
  }

  const frames = Array.from(identities, ([reading, identity]) => {
    const path = (reading.path === identity.base?.path && head.tree.get(identity.id)?.path) || reading.path;
    return { ...frameOf(reading, identity), path };
  });
  const layout = amendment.tree.with(frames);
  const typed = new Map<string, Entry>();
  const bodyEdits: BodyEdit[] = [];
  for (const [reading, identity] of identities) {
    const embeds = new EmbedReader(layout, identity.origin?.basis ?? head, reading.path, identity);
    typed.set(reading.path, take(amendment, reading, identity, embeds, options));
    bodyEdits.push(...embeds.edits);
  }

  const flowed = [...bodyEdits, ...releaseHeldText(amendment)].map(
    (edit) => [edit, flowBack(amendment, edit, options)] as const,
  );
  const bodies = new Map<string, Map<string, Hash>>();
  for (const [{ parent, source }, blob] of flowed) {
    if (blob !== amendment.get(source)?.blob) bodies.set(parent, (bodies.get(parent) ?? new Map()).set(source, blob));
  }
  noteSources(amendment);
  if (!options.imported) mendLinks(amendment);
  separateTwins(amendment, head.reach, ({ id }) => (claimed.has(id) ? options.label : lastEditor(head, id)));
  return { ...amendment.finish(), isEmpty: amendment.isEmpty, typed, bodies };
}

function take(
  amendment: Amendment,
  reading: Reading,
  identity: Identity,
  embeds: EmbedReader,
  options: AbsorbOptions,
): Entry {
  const { before: head, objects } = amendment;
  const { id, base, origin } = identity;
  let { parsed } = reading;
  if (parsed?.attempts !== undefined) {
    const known = options.imported ? head.reach : undefined;
    const { notes, loose } = typedInto(parsed.attempts, id, origin?.basis ?? head, known);
    amendment.log.push(...notes);
    parsed = withLooseText(parsed, loose);
  }

  const entry = entryOf(objects, { ...reading, parsed }, identity, (embed) => embeds.store(embed), options);
  const made = { from: base?.blob, origin: 'hand', reason: options.reason };
  if (entry.conflict?.blob) {
    // Words typed between markers are in no side's own attempt, and must outlast the conflict.
    const marked = (): string => objects.writeText(blockText(head, entry, 'blob'), entry.blob);
    if (entry.conflict.blob !== base?.conflict?.blob) amendment.attempt({ ...entry, blob: marked() }, made);
    if (entry.blob !== base?.blob) amendment.attempt(entry, { from: base?.blob, origin: 'merge' });
  } else if (entry.blob !== base?.blob || (entry.kind === 'document') !== (base.kind === 'document')) {
    amendment.attempt(entry, made);
  }
  apply(amendment, id, base, entry, options);
  return entry;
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
    const old = before.tree.get(entry.id);
    if (entry === old || entry.kind !== 'document') continue;
    amendment.put(withSources(snapshot, entry, entry.blob === old?.blob ? entry.sources : undefined));
  }
}
