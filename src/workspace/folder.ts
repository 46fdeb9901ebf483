/** The working folder, during one visit to the store: reading its edits, and bringing it up to a change. */
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Absorbed } from '../absorb/absorb.js';
import type { Warning } from '../api/workspace.js';
import { decodeText, encodeText } from '../document/encoding.js';
import { codeOf, GroveError } from '../errors.js';
import type { History, Snapshot } from '../history/history.js';
import { type Hash, hashOf } from '../store/hash.js';
import { type Entry, sameValue } from '../store/tree.js';
import { filesAffected, renderText } from '../view/file.js';
import { flushFolders, type Result, removeFile, replaceFile } from './disk.js';
import { afterWrite, Ledger, readPosition, writePosition } from './ledger.js';
import { type Seen, scan } from './scan.js';
import { type Listing, walk } from './walk.js';

export interface Checkout {
  readonly written: readonly string[];
  /** Some file changed after it was read. It was left alone, and another save will merge it. */
  readonly raced: boolean;
}

const LEFT_ALONE = {
  blocked: 'something that Grove does not track is in its place. Move that away',
  'read-only': 'it is read-only. Make it writable',
};

export class WorkingFolder {
  private listing!: Listing;
  /** The files that were edited, whose views may be out of date whatever else has changed. */
  private readonly edited = new Set<string>();

  private constructor(
    private readonly root: string,
    private readonly history: History,
    private readonly ledger: Ledger,
    private readonly limit: number,
    private readonly warn: (warning: Warning) => void,
  ) {}

  static async open(root: string, history: History, limit: number, warn: (w: Warning) => void): Promise<WorkingFolder> {
    return new WorkingFolder(root, history, await Ledger.read(history.database), limit, warn);
  }

  edits(): Seen[] {
    this.listing = walk(this.root, this.ledger.paths, this.warn);
    return scan(this.history, this.ledger, this.listing, this.warn);
  }

  /** Takes the files that are there for copies of `head`, perhaps edited, where the ledger knows no better. */
  assume(head: Snapshot): void {
    const { files } = walk(this.root, new Set(head.tree.entries.map(({ path }) => path)), () => {});
    for (const { path } of head.tree.entries) {
      if (files.has(path) && !this.ledger.get(path)) this.ledger.set(path, { from: head.change });
    }
  }

  /** Notes that all these edits are now in `head`. */
  recorded(edits: readonly Seen[], { typed, oldBuffers }: Absorbed, head: Snapshot): void {
    for (const { path, hash, stat, basis, earlier = [] } of edits) {
      this.edited.add(path);
      const entry = typed.get(path);
      // Until the editor shows that it has reloaded the file, it may write the same old buffer again.
      const past = oldBuffers.has(path) ? [basis, ...earlier].flatMap((snapshot) => snapshot?.change ?? []) : undefined;
      const differs = !sameValue(entry, head.tree.at(path));
      this.ledger.set(
        path,
        entry && { from: head.change, hash, stat, earlier: past, typed: differs ? entry : undefined },
      );
    }
  }

  private fileAt(path: string): string {
    const listed = this.listing.files.get(path)?.file;
    if (listed) return listed;
    const { dir, base } = posix.parse(path);
    return join(this.listing.folders.get(dir && `${dir}/`) ?? this.fileAt(dir), base);
  }

  /** What the file should hold. Where only its spelling in bytes would differ, that is what it holds now. */
  private bytesFor(head: Snapshot, entry: Entry): Buffer {
    if (entry.kind === 'file') return this.history.objects.read('blob', entry.blob);
    const text = renderText(head, entry, this.limit);
    const present = this.present(entry.path);
    const decoded = present?.includes(13) ? decodeText(present) : undefined;
    if (decoded?.text === text && sameValue(decoded.format, entry.format)) return present!;
    return encodeText(text, entry.format, present);
  }

  /** The file's bytes, if they are the ones that the ledger knows. */
  private present(path: string): Buffer | undefined {
    if (!this.listing.files.has(path)) return undefined;
    try {
      const bytes = readFileSync(this.fileAt(path));
      return hashOf(bytes) === this.ledger.get(path)?.hash ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  textAt(path: string): string | undefined {
    const listed = this.listing.files.get(path);
    return listed && existsSync(listed.file) ? decodeText(readFileSync(listed.file))?.text : undefined;
  }

  /** The paths that may not show `head` as they stand. */
  private suspects(head: Snapshot): string[] {
    const position = readPosition(this.history.database);
    const paths = head.tree.entries.map(({ path }) => path);
    const behind = (path: string): boolean => {
      const line = this.ledger.get(path);
      return !line?.hash || !head.tree.at(path) || Boolean(line.next ?? line.leaving);
    };
    const moved = position?.limit === this.limit ? filesAffected(this.history.snapshot(position.shown), head) : paths;
    return [...new Set([...moved, ...this.edited, ...[...paths, ...this.ledger.paths].filter(behind)])].sort();
  }

  /** The files that a checkout of `head` would write, were these edits saved. */
  outdated(head: Snapshot, edits: readonly Seen[]): string[] {
    const hashes = new Map(edits.map(({ path, hash }) => [path, hash]));
    return [...new Set([...this.suspects(head), ...hashes.keys()])].sort().filter((path) => {
      const entry = head.tree.at(path);
      if (!entry || entry.kind === 'file' || !this.listing.files.has(path))
        return entry && !this.listing.files.has(path);
      const bytes = edits.find((edit) => edit.path === path)?.bytes ?? this.present(path);
      return bytes && decodeText(bytes)?.text !== renderText(head, entry, this.limit);
    });
  }

  /** Decides every write, commits the visit with those decisions, and only then touches a file. */
  async checkOut(branch: string, head: Snapshot): Promise<Checkout> {
    const { database } = this.history;
    const removals: string[] = [];
    const writes = new Map<string, () => Buffer>();
    for (const path of this.suspects(head)) {
      const [entry, line] = [head.tree.at(path), this.ledger.get(path)];
      if (!entry) {
        this.ledger.set(path, line?.from ? { ...line, next: undefined, leaving: true } : undefined);
        if (line?.from) removals.push(path);
        continue;
      }
      // An image is read only when its turn comes, so that a large checkout is never in memory at once.
      const drawn = entry.kind === 'file' ? undefined : this.bytesFor(head, entry);
      const next = { from: head.change!, hash: drawn ? hashOf(drawn) : entry.blob };
      if (next.hash !== line?.hash) {
        this.ledger.set(path, { ...line, next, leaving: undefined });
        writes.set(path, () => drawn ?? this.bytesFor(head, entry));
      } else this.ledger.set(path, { ...next, stat: line.stat, earlier: line.earlier });
    }
    this.edited.clear();
    writePosition(database, { branch, shown: head.change, limit: this.limit });
    await database.commit();

    const checkout = this.carryOut(head, removals, writes);
    flushFolders(checkout.written.map((path) => this.fileAt(path)));
    await database.jot();
    if (checkout.failure) throw checkout.failure;
    return checkout;
  }

  /** Removals go first: a new name may differ from an old one only in case, or a folder may replace a file. */
  private carryOut(
    head: Snapshot,
    removals: readonly string[],
    writes: ReadonlyMap<string, () => Buffer>,
  ): Checkout & { readonly failure?: GroveError } {
    const written: string[] = [];
    let raced = false;
    let failure: GroveError | undefined;
    for (const path of [...removals, ...writes.keys()]) {
      const line = this.ledger.get(path)!;
      const target = { root: this.root, file: this.fileAt(path), expected: line.hash as Hash | undefined };
      let result: Result;
      try {
        const bytes = writes.get(path)?.();
        result = bytes ? replaceFile(target, bytes, head.tree.at(path)?.executable) : removeFile(target);
      } catch (cause) {
        failure ??= unwritable(path, cause);
        continue;
      }
      if (result === 'done') {
        this.ledger.set(path, line.next && afterWrite(line));
        written.push(path);
      } else if (result === 'changed' && !this.listing.files.get(path)?.ignored && !this.wasTried(path)) raced = true;
      else {
        const why = LEFT_ALONE[result === 'read-only' ? result : 'blocked'];
        this.warn({ code: 'not-written', path, message: `${path} is not up to date: ${why}, and run \`grove save\`.` });
      }
    }
    return { written, raced, failure };
  }

  /** A second look that still does not list a file will never list it. */
  private wasTried(path: string): boolean {
    const isUnlisted = !this.listing.files.has(path) && !this.ledger.get(path)?.from;
    return isUnlisted && this.tried.size === this.tried.add(path).size;
  }

  private readonly tried = new Set<string>();
}

function unwritable(path: string, cause: unknown): GroveError {
  if (cause instanceof GroveError) return cause;
  return new GroveError('file-unwritable', `It cannot be written (${codeOf(cause) ?? cause}).`, {
    path,
    hint: 'Your work is in the store. Free some space or mend the permissions, and run `grove save` to finish.',
    cause,
  });
}
