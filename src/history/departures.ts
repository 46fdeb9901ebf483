/** Remembers files that were deleted, moved or lost their output block, so that they can be found without a walk. */

import type { Hash } from '../hash.js';
import { type Key, keyOf } from '../store/database.js';
import { type Kind, type Tree, writtenId } from '../store/tree.js';
import { compareNodes, type Graph, INDEX_PREFIX, type Node, type Place, type Reach, reaches } from './graph.js';
import type { IndexRecords } from './index-records.js';

/** A file as it last was. The place is that of the change which ended it. */
export interface Departure extends Place {
  readonly doc: string;
  readonly path: string;
  readonly kind: Kind;
  readonly blob: Hash;
}

type Stored = readonly [chain: number, step: number, doc: string, path: string, kind: Kind, blob: Hash];

const pathKey = (path: string): Key => keyOf(`${INDEX_PREFIX}p`, path);
const idKey = (id: string): Key => keyOf(`${INDEX_PREFIX}d`, id);

export class Departures {
  constructor(
    private readonly records: IndexRecords,
    private readonly graph: Graph,
  ) {}

  add(node: Node, tree: Tree, parents: readonly Tree[]): void {
    for (const before of parents.flatMap((parent) => parent.changedSince(tree))) {
      const { id, path, kind, blob } = before;
      const after = tree.get(id);
      if (after?.path === path && (kind !== 'document' || after.kind === kind)) continue;
      // A merge mostly repeats what one of its sides did.
      if (parents.length > 1 && this.from(path, node.reach).some(({ doc }) => doc === id)) continue;
      for (const key of [pathKey(path), idKey(writtenId(before))]) {
        this.records.putRecord(key, [...this.stored(key), [node.chain, node.step, id, path, kind, blob]]);
      }
    }
  }

  /** What has left a path, newest first. */
  from(path: string, reach?: Reach): Departure[] {
    return this.read(pathKey(path), reach);
  }

  /** The departures of the file that front matter and tags call `id`, newest first. */
  of(id: string, reach?: Reach): Departure[] {
    return this.read(idKey(id), reach);
  }

  private stored(key: Key): readonly Stored[] {
    return (this.records.getRecord(key) as Stored[] | undefined) ?? [];
  }

  private read(key: Key, reach: Reach | undefined): Departure[] {
    return this.stored(key)
      .map(([chain, step, doc, path, kind, blob]): Departure => ({ chain, step, doc, path, kind, blob }))
      .filter((departure) => !reach || reaches(reach, departure))
      .sort((a, b) => compareNodes(this.graph.at(b), this.graph.at(a)));
  }
}
