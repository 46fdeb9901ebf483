import type { AttemptEntry, LogEntry } from '../store/change.js';
import type { Objects } from '../store/objects.js';
import type { Entry, Tree } from '../store/tree.js';
import { withFileConflict } from './blocks.js';
import type { Snapshot } from './history.js';

export type AttemptFields = Partial<Omit<AttemptEntry, 'kind' | 'doc'>>;

/** A change in the making: a tree that is being edited, and the entries that it will append to the logs. */
export class Amendment {
  readonly log: LogEntry[] = [];
  readonly objects: Objects;
  private settled: Tree;
  /** Edits that are not in `settled` yet. Undefined is a removal. */
  private readonly pending = new Map<string, Entry | undefined>();

  constructor(readonly before: Snapshot) {
    this.settled = before.tree;
    this.objects = before.history.objects;
  }

  get(id: string): Entry | undefined {
    return this.pending.has(id) ? this.pending.get(id) : this.settled.get(id);
  }

  put(entry: Entry): void {
    this.pending.set(entry.id, entry);
  }

  remove(id: string): void {
    this.pending.set(id, undefined);
  }

  /** Logs an entry's text as an attempt. */
  attempt(entry: Entry, fields: AttemptFields): void {
    if (entry.kind === 'file') return;
    const whole = entry.kind !== 'document' || undefined;
    this.log.push({ kind: 'attempt', doc: entry.id, blob: entry.blob, whole, ...fields });
  }

  get tree(): Tree {
    if (this.pending.size === 0) return this.settled;
    const entries = [...this.pending.values()].filter((entry) => entry !== undefined);
    this.settled = this.settled.with(entries, this.pending.keys());
    this.pending.clear();
    return this.settled;
  }

  get snapshot(): Snapshot {
    const { history, reach } = this.before;
    return { history, reach, tree: this.tree };
  }

  /** Moving or deleting either of two twins settles which is which. */
  finish(): { tree: Tree; log: readonly LogEntry[] } {
    const { tree } = this;
    for (const entry of tree.entries) {
      const flag = entry.conflict?.file;
      if (flag?.kind !== 'twin' || flag.sides.every(({ id = '', path }) => tree.get(id)?.path === path)) continue;
      this.put(withFileConflict(entry, undefined));
    }
    return { tree: this.tree, log: this.log };
  }

  get isEmpty(): boolean {
    return this.log.length === 0 && this.tree.differences(this.before.tree).length === 0;
  }
}
