/** A git folder's objects: checked reads, and writes that wait in memory until they are flushed. */
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GroveError } from '../../errors.js';
import { short } from '../../hash.js';
import { Recent } from '../../recent.js';
import { LARGEST_OBJECT } from '../../store/packing.js';
import { refused } from '../refusal.js';
import { applyGitDelta, makeGitDelta } from './delta.js';
import {
  type Commit,
  type DecodedTree,
  decodeCommit,
  decodeTree,
  decodeTreeLike,
  type GitEntry,
  type GitType,
  type Oid,
  oidOf,
  type RawPath,
} from './encoding.js';
import { fs, isomorphicGit, writeWhole } from './isomorphic-git.js';
import { encodePackfile, LONGEST_CHAIN, type Packable } from './packfile.js';
import { ObjectReader } from './reader.js';

/** Past either of these, new objects go into one pack with deltas, and not into a file each. */
const MOST_LOOSE = { objects: 300, bytes: 8 * 2 ** 20 };
const MOST_WAITING = 64 * 2 ** 20;

export interface Sources {
  /** Another git folder whose objects are read too. */
  readonly beside?: string;
  /** Fetches an object that is needed and not there. */
  readonly obtain?: (oid: Oid) => void;
}

export class Repository {
  private readonly reader: ObjectReader;
  private readonly waiting = new Map<Oid, Packable & { readonly depth: number }>();
  private weight = { whole: 0, packed: 0 };
  private readonly written = new Recent<Buffer>(32 * 2 ** 20);
  private readonly trees = new Recent<DecodedTree>(10_000);
  private readonly commits = new Recent<Commit>(64);

  constructor(
    readonly gitdir: string,
    private readonly sources: Sources = {},
  ) {
    this.reader = new ObjectReader(gitdir, sources.beside);
  }

  /** Lets go of open files, so that git may add packs or clear them away. It can still be used afterwards. */
  close(): void {
    this.reader.close();
  }

  has(oid: Oid): boolean {
    return this.waiting.has(oid) || this.checked(oid, () => this.reader.has(oid));
  }

  sizeOf(oid: Oid): number {
    return this.waiting.has(oid) ? this.unpack(oid).length : this.needed(oid, () => this.reader.sizeOf(oid));
  }

  /** Git may repack while Grove reads, so a failure is believed only after a second look. */
  private needed<T>(oid: Oid, read: () => T): T {
    try {
      return read();
    } catch {
      this.sources.obtain?.(oid);
      this.close();
      return this.checked(oid, read);
    }
  }

  private checked<T>(oid: Oid, read: () => T): T {
    try {
      return read();
    } catch (cause) {
      const what = `The git object ${short(oid)} in ${this.gitdir} cannot be read: ${(cause as Error).message}.`;
      throw new GroveError('git-damaged', what, { cause });
    }
  }

  private unpack(oid: Oid): Buffer {
    const { base, data } = this.waiting.get(oid)!;
    return base ? (this.written.get(oid) ?? applyGitDelta(this.unpack(base), data)) : data;
  }

  read(type: GitType, oid: Oid): Buffer {
    if (this.waiting.has(oid)) return this.unpack(oid);
    if (type !== 'blob' && this.sizeOf(oid) > LARGEST_OBJECT) {
      throw refused('too-large', `the git ${type} ${short(oid)} is larger than ${LARGEST_OBJECT / 2 ** 20} MiB`);
    }
    return this.needed(oid, () => {
      const object = this.reader.read(oid);
      if (oidOf(type, object.bytes) !== oid) throw new Error('it does not match its hash');
      return object.bytes;
    });
  }

  private decoded<T>(type: GitType, oid: Oid, decode: (bytes: Buffer) => T): T {
    const bytes = this.read(type, oid);
    try {
      return decode(bytes);
    } catch (error) {
      throw refused('bad-commit', `the git ${type} ${short(oid)} is malformed: ${(error as Error).message}`);
    }
  }

  commit(oid: Oid): Commit {
    return this.commits.get(oid) ?? this.commits.set(oid, this.decoded('commit', oid, decodeCommit));
  }

  /** It is read faster if it is `like` one that was read lately. */
  tree(oid: Oid, like?: Oid): ReadonlyMap<RawPath, GitEntry> {
    const known = this.trees.get(oid);
    if (known) return known.entries;
    const earlier = like === undefined ? undefined : this.trees.get(like);
    const tree = this.decoded('tree', oid, (bytes) => ({
      bytes,
      entries: (earlier && decodeTreeLike(bytes, earlier)) ?? decodeTree(bytes),
    }));
    return this.trees.set(oid, tree, tree.entries.size + 1).entries;
  }

  /**
   * The commits behind some tips, parents first, as far as those that are `known`. Undefined if there are over `most`.
   * Where a shallow clone ends, a commit has no parents, unless they are at hand.
   */
  ancestry(tips: readonly Oid[], known: (oid: Oid) => boolean, most = Infinity): Map<Oid, Commit> | undefined {
    const files = [this.gitdir, this.sources.beside].flatMap((folder) => (folder ? join(folder, 'shallow') : []));
    const shallow = new Set(files.filter(existsSync).flatMap((file) => readFileSync(file, 'latin1').split('\n')));
    const [opened, ordered] = [new Map<Oid, Commit>(), new Map<Oid, Commit>()];
    for (const stack = [...tips]; stack.length > 0 && opened.size <= most; ) {
      const oid = stack.at(-1)!;
      if (opened.has(oid)) ordered.set(oid, opened.get(stack.pop()!)!);
      else if (known(oid)) stack.pop();
      else {
        const commit = this.commit(oid);
        const parents = shallow.has(oid) && !commit.parents.every((parent) => this.has(parent)) ? [] : commit.parents;
        opened.set(oid, { ...commit, parents });
        stack.push(...parents.filter((parent) => !opened.has(parent)).reverse());
      }
    }
    return opened.size <= most ? ordered : undefined;
  }

  /** Write an object after all that it names: then whichever is found after a kill is found whole. */
  write(type: GitType, bytes: Buffer, like?: Oid): Oid {
    const oid = oidOf(type, bytes);
    if (this.has(oid)) return oid;
    const depth = (like && this.waiting.get(like)?.type === type ? this.waiting.get(like)!.depth : LONGEST_CHAIN) + 1;
    const delta = depth <= LONGEST_CHAIN ? makeGitDelta(this.unpack(like!), bytes) : undefined;
    const object = delta && delta.length < bytes.length / 2 ? { base: like, data: delta, depth } : undefined;
    this.waiting.set(oid, { type, data: bytes, depth: 0, ...object });
    if (object) this.written.set(oid, bytes, bytes.length + 200);
    this.weight.whole += bytes.length;
    this.weight.packed += (object?.data ?? bytes).length;
    return oid;
  }

  /** Whether so much waits in memory that it is time to flush. */
  get isFull(): boolean {
    return this.weight.packed > MOST_WAITING;
  }

  async flush(): Promise<void> {
    if (this.waiting.size > MOST_LOOSE.objects || this.weight.whole > MOST_LOOSE.bytes) {
      const { name, pack, index } = encodePackfile(this.waiting);
      const folder = join(this.gitdir, 'objects', 'pack');
      mkdirSync(folder, { recursive: true });
      await writeWhole(join(folder, `${name}.pack`), pack);
      await writeWhole(join(folder, `${name}.idx`), index);
      this.close();
    } else {
      for (const [oid, { type }] of this.waiting) {
        const git = await isomorphicGit();
        await git.writeObject({ fs, gitdir: this.gitdir, type, object: this.unpack(oid), format: 'content' });
      }
    }
    this.waiting.clear();
    this.weight = { whole: 0, packed: 0 };
  }
}
