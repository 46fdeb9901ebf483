/** Finds the change that a git commit shows, and makes one of a commit that was made without Grove. */
import { type Absorbed, absorb } from '../absorb/absorb.js';
import type { Hash } from '../hash.js';
import type { History, Snapshot } from '../history/history.js';
import { LATEST_TIME, type LogEntry } from '../store/change.js';
import { type Entry, sameValue, type Tree } from '../store/tree.js';
import { editsOf } from './commit-edits.js';
import { Commits } from './commits.js';
import type { Side } from './drift.js';
import type { Commit, Oid, RawPath } from './objects/encoding.js';
import type { Repository } from './objects/repository.js';
import { folderAt } from './objects/trees.js';
import { type Pace, pacer } from './pace.js';
import { readable, readTrailer } from './readable.js';
import { RemoteRecords } from './remote-records.js';
import type { Reporting } from './reporting.js';

/** A project that is one folder of a repository. */
export interface Subfolder {
  readonly path: RawPath;
  /** No other machine reads these commits, so a new file may take the id that this tree has at its path. */
  readonly ids: Tree;
}

export class ForeignCommits {
  /** How many changes it has made. */
  count = 0;
  private readonly remoteRecords: RemoteRecords;

  constructor(
    private readonly history: History,
    private readonly git: Repository,
    private readonly reporting: Reporting,
    private readonly subfolder?: Subfolder,
  ) {
    this.remoteRecords = new RemoteRecords(history);
  }

  /** Undefined only where no commit so far has touched the subfolder. */
  async changeOf(tip: Oid, pace: Pace = pacer()): Promise<Hash | undefined> {
    const { git, remoteRecords, subfolder } = this;
    const unknown = git.ancestry([tip], (oid) => remoteRecords.changeOf(oid) !== undefined)!;
    // Most commits of a large repository leave a subfolder alone. They are not worth a record each.
    const passed = new Map<Oid, Hash | undefined>();
    const changeOf = (oid: Oid): Hash | undefined => (passed.has(oid) ? passed.get(oid) : remoteRecords.changeOf(oid));
    for (const [done, [oid, commit]] of [...unknown].entries()) {
      this.reporting.onProgress?.({ phase: 'Reading commits', done, total: unknown.size });
      const parents = commit.parents
        .filter(changeOf)
        .map((parent) => this.sideOf(parent, changeOf(parent), unknown.get(parent)));
      const same = subfolder && this.unchanged(oid, parents);
      if (same) passed.set(oid, same.snapshot.change);
      else remoteRecords.link((await this.recognise(oid, commit, parents)) ?? this.takeIn(oid, commit, parents), oid);
      await pace();
    }
    const change = changeOf(tip);
    if (change) remoteRecords.link(change, tip);
    return change;
  }

  private sideOf(oid: Oid, change: Hash | undefined, commit = this.git.commit(oid)): Side {
    const { git, subfolder } = this;
    const root = folderAt(git, commit.tree, subfolder?.path ?? '') ?? git.write('tree', Buffer.of());
    return { root, snapshot: this.history.snapshot(change) };
  }

  /** The parent that a commit adds nothing to, as far as the subfolder goes. */
  private unchanged(commit: Oid, parents: readonly Side[]): Side | undefined {
    const own = this.sideOf(commit, undefined);
    if (parents.length === 0) return this.git.tree(own.root).size === 0 ? own : undefined;
    const hasAll = ({ snapshot }: Side): boolean =>
      parents.every((other) => this.history.graph.isAncestor(other.snapshot.change!, snapshot.change!));
    return parents.find((parent) => parent.root === own.root && hasAll(parent));
  }

  /** A rebase, a squash and an amend all copy a trailer. It is believed only if its change makes this very commit. */
  private async recognise(oid: Oid, commit: Commit, sides: readonly Side[]): Promise<Hash | undefined> {
    const { history, git, remoteRecords } = this;
    const parents = sides.map(({ snapshot }) => snapshot.change!);
    const { change } = readTrailer(commit.message);
    if (!change || !history.graph.find(change) || !sameValue(history.objects.change(change).parents, parents)) {
      return undefined;
    }
    const known = (id: Hash): Oid | undefined =>
      id === change ? undefined : (commit.parents[parents.indexOf(id)] ?? remoteRecords.commitOf(id));
    const commits = new Commits(history, git, readable(history, git), known);
    await commits.make([change]);
    return commits.find(change) === oid ? change : undefined;
  }

  /** The files that a commit adds, under the ids that they already have in the project. */
  private withKnownIds(start: Snapshot, { tree, log }: Pick<Absorbed, 'tree' | 'log'>): Pick<Absorbed, 'tree' | 'log'> {
    const ids = new Map<string, Entry>();
    for (const entry of this.subfolder?.ids.entries ?? []) {
      const added = tree.at(entry.path);
      if (added && !start.tree.get(added.id) && !tree.get(entry.id)) ids.set(added.id, { ...added, id: entry.id });
    }
    if (ids.size === 0) return { tree, log };
    return {
      tree: tree.with(ids.values(), ids.keys()),
      log: log.map((entry) => ({ ...entry, doc: ids.get(entry.doc)?.id ?? entry.doc })),
    };
  }

  private takeIn(oid: Oid, commit: Commit, sides: readonly Side[]): Hash {
    const { history, git } = this;
    const { root } = this.sideOf(oid, undefined, commit);
    const { start, edits } = editsOf(history, git, { oid, root, sides }, this.reporting.warn);
    const author = commit.author || 'unknown';
    const { message } = readTrailer(commit.message);
    const options = { label: { author, branch: '' }, reason: message || undefined, imported: true };
    const { tree, log } = this.withKnownIds(start, absorb(start, edits, options));
    // A merge has not written the text that it takes from one side, and has only put together any other.
    const asMerged = (entry: LogEntry): LogEntry[] => {
      if (entry.kind !== 'attempt' || sides.length < 2) return [entry];
      const isTaken = sides.some(({ snapshot }) => snapshot.tree.get(entry.doc)?.blob === entry.blob);
      return isTaken ? [] : [{ ...entry, origin: 'merge' }];
    };
    this.count++;
    return history.add({
      parents: [...new Set(sides.map(({ snapshot }) => snapshot.change!))],
      tree,
      log: log.flatMap(asMerged),
      author,
      time: Math.min(Math.max(commit.time * 1000, 0), LATEST_TIME),
      message,
      commit: oid,
    });
  }
}
