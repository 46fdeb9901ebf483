/** The whole history, during one visit to the store. Nothing that it adds is kept until the visit commits. */
import { type Change, decodeChange, encodeChange, type LogEntry } from '../store/change.js';
import type { Database } from '../store/database.js';
import type { Hash } from '../store/hash.js';
import { Objects } from '../store/objects.js';
import { Tree } from '../store/tree.js';
import { Branches } from './branches.js';
import { nextClock } from './clock.js';
import { Departures } from './departures.js';
import { Graph, type Reach } from './graph.js';
import { LogIndex } from './log-index.js';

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

export class History {
  readonly objects: Objects;
  readonly graph: Graph;
  readonly logs: LogIndex;
  readonly departures: Departures;
  readonly branches: Branches;

  constructor(readonly database: Database) {
    this.objects = new Objects(database);
    this.graph = new Graph(database);
    this.logs = new LogIndex(database, this.graph);
    this.departures = new Departures(database, this.graph);
    this.branches = new Branches(database);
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
    const change = decodeChange(bytes);
    const id = this.objects.write('change', bytes, change.parents[0]);
    if (this.graph.find(id)) return id;
    const node = this.graph.add(id, change);
    this.logs.add(node, change);
    const parentTrees = change.parents.map((parent) => this.snapshot(parent).tree);
    this.departures.add(node, this.objects.tree(change.tree), parentTrees);
    return id;
  }
}
