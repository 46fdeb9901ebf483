/** The whole history, during one visit to the store. Nothing that it adds is kept until the visit commits. */

import { type Hash, short } from '../hash.js';
import { type Change, encodeChange, type LogEntry } from '../store/change.js';
import { damaged } from '../store/damage.js';
import type { Database, Key } from '../store/database.js';
import { LOG_KINDS } from '../store/log-kinds.js';
import { OBJECT_PREFIX, Objects } from '../store/objects.js';
import { Tree } from '../store/tree.js';
import { Branches } from './branches.js';
import { nextClock } from './clock.js';
import { Departures } from './departures.js';
import { Graph, INDEX_PREFIX, type Reach } from './graph.js';
import { IndexRecords } from './index-records.js';
import { LogIndex } from './log-index.js';
import { REVISIONS_PREFIX, RevisionIndex } from './revisions.js';

/** The project at one point: a tree, and the history that leads to it. */
export interface Snapshot {
  readonly history: History;
  readonly tree: Tree;
  readonly reach: Reach;
  /** Absent before the first change, and for a tree that no change holds. */
  readonly change?: Hash;
}

export interface NewChange extends Omit<Change, 'tree' | 'clock' | 'log'> {
  readonly tree: Tree;
  readonly log: readonly LogEntry[];
  /** It is nobody's work, so it moves no clock. */
  readonly automatic?: boolean;
}

const VERSION_KEY: Key = `${INDEX_PREFIX}v`;

/**
 * Raise the number when an index's layout or meaning changes. A new kind of log entry needs no raise: the kinds are
 * part of the version, because entries of a kind that was unknown have no rows.
 */
const INDEX_VERSION = `4 ${Object.keys(LOG_KINDS).sort().join(' ')}`;

/** `first` are the indexes of format 1, which had no version. They lack only the revisions. */
type IndexState = 'current' | 'first' | 'other';

export class History {
  readonly objects: Objects;
  readonly graph: Graph;
  readonly logs: LogIndex;
  readonly departures: Departures;
  readonly branches: Branches;
  private readonly records: IndexRecords;
  private revisionIndex?: RevisionIndex;

  /** It takes the indexes on trust. `open` sees to their version. */
  constructor(readonly database: Database) {
    this.objects = new Objects(database);
    this.records = new IndexRecords(database);
    this.graph = new Graph(this.records);
    this.logs = new LogIndex(this.records, this.graph);
    this.departures = new Departures(this.records, this.graph);
    this.revisionIndex = new RevisionIndex(this.records, this.graph);
    this.branches = new Branches(database);
  }

  /**
   * Indexes of another version are made again. To write, the new ones are staged, and go with the visit's own batch.
   * To read, they stay in memory.
   */
  static async open(database: Database, purpose: 'read' | 'write'): Promise<History> {
    const stored = new History(database);
    const state = stored.indexState;
    if (state === 'current') return stored;
    if (purpose === 'write') return History.reindex(database);
    const history = new History(database);
    history.records.hide(state === 'first' ? REVISIONS_PREFIX : INDEX_PREFIX);
    if (state === 'first') history.revisionIndex = undefined;
    else await history.indexEverything();
    return history;
  }

  /** Stages new indexes of every change in the store. Whatever was read from the old ones is void. */
  static async reindex(database: Database): Promise<History> {
    for (const key of (await database.scan(INDEX_PREFIX)).keys()) database.delete(key);
    const history = new History(database);
    await history.indexEverything();
    return history;
  }

  get indexState(): IndexState {
    const version = this.records.getRecord(VERSION_KEY);
    // The Grove of format 1 adds changes without a thought for the version.
    if (version === undefined || this.database.format === 1)
      return this.graph.everything.length > 0 ? 'first' : 'current';
    return version === INDEX_VERSION ? 'current' : 'other';
  }

  /** Where the store lacks this index, it is made for the first question that needs it. */
  get revisions(): RevisionIndex {
    if (this.revisionIndex) return this.revisionIndex;
    const index = new RevisionIndex(this.records, this.graph);
    for (const node of [...this.graph.newestFirst(this.graph.everything)].reverse()) {
      const change = this.objects.change(node.id);
      index.add(node, change, ...this.treesOf(change));
    }
    this.revisionIndex = index;
    return index;
  }

  /** The tree is read when it is first needed. */
  snapshot(change: Hash | undefined): Snapshot {
    if (change === undefined) return { history: this, tree: Tree.empty, reach: [] };
    const { objects } = this;
    let tree: Tree | undefined;
    return {
      history: this,
      change,
      reach: this.graph.node(change).reach,
      get tree(): Tree {
        tree ??= objects.tree(objects.change(change).tree);
        return tree;
      },
    };
  }

  /** Makes a change. It moves no branch. */
  add({ automatic, ...fields }: NewChange): Hash {
    const parents = fields.parents.map((parent) => this.objects.change(parent));
    const author = fields.author.toWellFormed();
    const clock = nextClock(
      parents.map((parent) => parent.clock),
      automatic ? undefined : author,
    );
    const tree = this.objects.writeTree(fields.tree, parents[0]?.tree);
    return this.receive(encodeChange({ ...fields, author, tree, clock }));
  }

  /** Stores and indexes a change whose tree and parents are in the store. A second time changes nothing. */
  receive(bytes: Uint8Array): Hash {
    const id = this.objects.writeChange(bytes);
    this.index(id);
    return id;
  }

  /** Indexes a stored change whose parents are indexed. A second time changes nothing. */
  index(id: Hash, change: Change = this.objects.change(id)): void {
    if (this.graph.find(id)) return;
    if (this.graph.everything.length === 0) this.records.putRecord(VERSION_KEY, INDEX_VERSION);
    const node = this.graph.add(id, change);
    this.logs.add(node, change);
    const trees = this.treesOf(change);
    this.departures.add(node, ...trees);
    this.revisionIndex?.add(node, change, ...trees);
  }

  private treesOf(change: Change): [own: Tree, parents: Tree[]] {
    const parents = change.parents.map((parent) => this.snapshot(parent).tree);
    return [this.objects.tree(change.tree), parents];
  }

  /** Changes that no branch reaches too. They go oldest first, so that each tree's base is still in the cache. */
  private async indexEverything(): Promise<void> {
    const keys = (await this.database.scan(OBJECT_PREFIX.change)).keys();
    const ids = Array.from(keys, (key) => Buffer.from(key.slice(1), 'latin1').toString('hex'));
    const changes = new Map(ids.map((id) => [id, this.objects.change(id)]));
    const waiting = ids.sort((a, b) => changes.get(b)!.time - changes.get(a)!.time);
    while (waiting.length > 0) {
      const change = changes.get(waiting.at(-1)!);
      if (!change) throw damaged(`change ${short(waiting.at(-1)!)} is missing`);
      const parent = change.parents.find((id) => !this.graph.find(id));
      if (parent) waiting.push(parent);
      else this.index(waiting.pop()!, change);
    }
  }
}
