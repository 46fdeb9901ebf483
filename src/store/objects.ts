/** Blobs, trees and changes, by hash. Every read checks the hash: the object's own, or its stand-in's. */
import { GroveError } from '../errors.js';
import { fromHex, type Hash, hashOf, short } from '../hash.js';
import { Recent } from '../recent.js';
import { type Change, decodeChange } from './change.js';
import { hash as hashCodec, list } from './codec.js';
import { damaged } from './damage.js';
import type { Database, Key } from './database.js';
import { decodeErasure, Erasures } from './erasures.js';
import { type Base, LARGEST_OBJECT, type Link, linkOf, packDelta, packWhole, unpack } from './packing.js';
import { Tree } from './tree.js';

export type ObjectKind = 'blob' | 'tree' | 'change';

export const OBJECT_PREFIX: Readonly<Record<ObjectKind, Key>> = { blob: 'B', tree: 'T', change: 'C' };

/** Every command reads a tree. Texts are most of the store, so they trade some speed for size. */
const STRIDES: Readonly<Record<ObjectKind, number>> = { blob: 32, tree: 16, change: 32 };

/**
 * A revision is a delta against the one before, at each stride against the one a stride before, and at the stride
 * squared it is whole. So no chain is as long as two strides. Changes are read far apart, so every other one leans
 * straight on a whole one.
 */
function baseGeneration(kind: ObjectKind, generation: number): number | undefined {
  const stride = STRIDES[kind];
  if (kind === 'change') return generation >= stride ? undefined : generation % 2 ? generation - 1 : 0;
  if (generation >= stride * stride) return undefined;
  return generation - (generation % stride === 0 ? stride : 1);
}

/** The record that lists the erasures which hold in this store. */
export const ERASURES_KEY: Key = 'erasures';
const erasuresCodec = list(hashCodec);

const CACHE_BYTES = 24 * 2 ** 20;

/** Healing can lengthen a chain. One longer than this is a ring, which only damage makes. */
const LONGEST_CHAIN = 512;

export function objectKey(kind: ObjectKind, hash: Hash): Key {
  return OBJECT_PREFIX[kind] + fromHex(hash).toString('latin1');
}

const scratches: Buffer[] = [];

/** Room that is handed out again, unless it is so large that it should not be held. */
function scratch(which: number, size: number): Buffer {
  if (size > 2 ** 20) return Buffer.allocUnsafe(size);
  scratches[which] ??= Buffer.allocUnsafeSlow(2 ** 20);
  return scratches[which].subarray(0, size);
}

export class Objects {
  /** Not yet checked against their hashes: a chain is checked once, at its end. */
  private unpacked = new Recent<Buffer>(CACHE_BYTES);
  private readonly passed = new Set<Key>();
  private readonly rewalked = new Set<ObjectKind>();
  private readonly checked = new WeakSet<Buffer>();
  private readonly trees = new Recent<Tree>(48);
  /** Weighed by their clocks, which with many authors are most of them. */
  private changes = new Recent<Change>(2 ** 17);
  private knownErasures?: Erasures;
  private keepsOnlyBases = false;

  constructor(private readonly database: Database) {}

  get erasures(): Erasures {
    if (this.knownErasures) return this.knownErasures;
    const hashes = erasuresCodec.read(this.database.getRecord(ERASURES_KEY) ?? []);
    // No erasure is itself erased, so these reads need none.
    this.knownErasures = Erasures.none;
    try {
      const found = hashes.map((hash) => {
        if (!this.has('blob', hash)) throw damaged(`the erasure ${short(hash)} is missing`);
        return [hash, decodeErasure(this.read('blob', hash))] as const;
      });
      this.knownErasures = new Erasures(new Map(found));
      return this.knownErasures;
    } catch (error) {
      this.knownErasures = undefined;
      throw error;
    }
  }

  /** Makes an erasure hold. The caller replaces whichever of its objects the store has. */
  addErasure(bytes: Uint8Array): Hash {
    const known = new Map(this.erasures.byHash);
    const hash = hashOf(bytes);
    known.set(hash, decodeErasure(bytes));
    this.put('blob', hash, bytes);
    this.database.putRecord(ERASURES_KEY, erasuresCodec.write([...known.keys()].sort()));
    this.knownErasures = new Erasures(known);
    return hash;
  }

  /**
   * Prepares to read a long run of revisions of about this size, once each. The cache then holds little more than one
   * chain, so that the texts are freed while they are young: otherwise a walk of 2,000 takes 60 MB more.
   */
  expectWalk(size: number): void {
    const chain = 3 * STRIDES.blob * size;
    this.unpacked = new Recent(Math.min(CACHE_BYTES, Math.max(CACHE_BYTES / 4, chain)));
  }

  /** Prepares to write a long history, oldest first. Only what a later revision may be a delta against is kept. */
  expectHistory(): void {
    this.keepsOnlyBases = true;
    this.changes = new Recent(2 ** 11);
  }

  /** The hash of the bytes that a blob reads as. It differs from the id only where there has been an erasure. */
  contentHash(blob: Hash): Hash {
    return this.erasures.isEmpty || !this.has('blob', blob) ? blob : hashOf(this.read('blob', blob));
  }

  /** Whether the object is there. It may still be damaged. */
  has(kind: ObjectKind, hash: Hash): boolean {
    return this.database.get(objectKey(kind, hash)) !== undefined;
  }

  /** Whether the object is there and reads back right. */
  isSound(kind: ObjectKind, hash: Hash): boolean {
    return this.ifSound(kind, hash) !== undefined;
  }

  private ifSound(kind: ObjectKind, hash: Hash): Buffer | undefined {
    try {
      return this.find(kind, hash);
    } catch {
      return undefined;
    }
  }

  /** The object's exact bytes, which the caller must not alter. */
  read(kind: ObjectKind, hash: Hash): Buffer {
    const bytes = this.find(kind, hash);
    if (bytes) return bytes;
    if (kind !== 'blob') throw damaged(`${kind} ${short(hash)} is missing`);
    throw new GroveError('blob-absent', `The text ${short(hash)} is not in the store.`, {
      hint: 'Run `grove verify --repair` to look for it in your files and on the remote.',
    });
  }

  private find(kind: ObjectKind, hash: Hash): Buffer | undefined {
    let bytes: Buffer | undefined;
    try {
      bytes = this.rebuild(kind, hash);
    } catch (error) {
      throw damaged(`${kind} ${short(hash)} cannot be read`, error);
    }
    if (!bytes || this.checked.has(bytes)) return bytes;
    const found = hashOf(bytes);
    if (found !== hash && !this.erasures.admits(kind, hash, found)) {
      throw damaged(`${kind} ${short(hash)} does not match its hash`);
    }
    this.checked.add(bytes);
    return bytes;
  }

  /**
   * Most commands want one revision and the one before, and fresh memory for each link would cost more than all the
   * rest. So the other links take turns in two buffers, and are kept only once a visit has walked some chain twice.
   */
  private rebuild(kind: ObjectKind, hash: Hash): Buffer | undefined {
    const links: [Key, Buffer][] = [];
    let bytes: Buffer | undefined;
    for (let next: Hash | undefined = hash; next; next = linkOf(links.at(-1)![1]).base) {
      const key = objectKey(kind, next);
      bytes = this.unpacked.get(key);
      if (bytes) break;
      const value = this.database.get(key);
      if (!value && next === hash) return undefined;
      if (!value || links.length > LONGEST_CHAIN) throw new Error(`Its base ${short(next)} is missing.`);
      links.push([key, value]);
    }
    for (let at = links.length - 1; at >= 0; at--) {
      const link = links[at]!;
      const isKept = this.isWalkedAgain(kind, link[0]) || at <= 1 || bytes === undefined;
      bytes = unpack(link[1], bytes, isKept ? undefined : (size) => scratch(at % 2, size));
      if (isKept) this.unpacked.set(link[0], bytes, bytes.length + 200);
    }
    return bytes;
  }

  private isWalkedAgain(kind: ObjectKind, key: Key): boolean {
    if (this.keepsOnlyBases) return false;
    if (this.passed.has(key)) this.rewalked.add(kind);
    if (!this.rewalked.has(kind)) this.passed.add(key);
    return this.rewalked.has(kind);
  }

  /** Stores an object, as a delta if it is `like` another. Writing a damaged object again heals it. */
  write(kind: ObjectKind, content: Uint8Array, like?: Hash): Hash {
    return this.take(kind, Buffer.from(content), like);
  }

  /** The same, for bytes that the caller has checked against their id. */
  put(kind: ObjectKind, hash: Hash, content: Uint8Array, like?: Hash): Hash {
    return this.take(kind, Buffer.from(content), like, hash);
  }

  /** Nobody may alter the bytes afterwards. */
  private take(
    kind: ObjectKind,
    bytes: Buffer,
    like: Hash | undefined,
    hash: Hash = this.erasures.idFor(kind, hashOf(bytes), like),
  ): Hash {
    if (bytes.length > LARGEST_OBJECT) {
      throw new GroveError('too-large', `A ${kind} cannot be larger than ${LARGEST_OBJECT / 2 ** 20} MiB.`);
    }
    const key = objectKey(kind, hash);
    const isThere = this.database.get(key) !== undefined;
    if (isThere && this.isSound(kind, hash)) return hash;
    // Others may be deltas against a damaged object: its chain must not grow, and what was built on it is wrong.
    if (isThere) this.unpacked = new Recent(CACHE_BYTES);
    const link = like && !isThere ? this.baseFor(kind, like) : undefined;
    this.database.put(key, link ? packDelta(bytes, link.base, link.generation, kind !== 'blob') : packWhole(bytes));
    this.checked.add(this.unpacked.set(key, bytes, bytes.length + 200));
    return hash;
  }

  /** Writes a text only if it is in the store and damaged. */
  heal(text: string): void {
    const hash = hashOf(text);
    if (this.has('blob', hash) && !this.isSound('blob', hash) && !this.erasures.standIn('blob', hash))
      this.writeText(text);
  }

  private baseFor(kind: ObjectKind, like: Hash): { base: Base; generation: number } | undefined {
    const linkAt = (hash: Hash): Link => linkOf(this.database.get(objectKey(kind, hash))!);
    const latest = this.ifSound(kind, like);
    if (!latest) return undefined;
    let [hash, link] = [like, linkAt(like)];
    const generation = link.generation + 1;
    if (this.keepsOnlyBases && link.generation % STRIDES[kind] !== 0) this.unpacked.delete(objectKey(kind, like));
    const wanted = baseGeneration(kind, generation);
    if (wanted === undefined) return undefined;
    while (link.base && link.generation > wanted) [hash, link] = [link.base, linkAt(link.base)];
    const bytes = hash === like ? latest : this.ifSound(kind, hash);
    return bytes && { base: { hash, bytes }, generation };
  }

  text(blob: Hash): string {
    return this.read('blob', blob).toString();
  }

  writeText(text: string, like?: Hash): Hash {
    return this.take('blob', Buffer.from(text), like);
  }

  tree(hash: Hash): Tree {
    return this.trees.get(hash) ?? this.trees.set(hash, Tree.decode(this.read('tree', hash)));
  }

  writeTree(tree: Tree, like?: Hash): Hash {
    const hash = this.take('tree', tree.encode(), like);
    this.trees.set(hash, tree);
    return hash;
  }

  change(id: Hash): Change {
    return this.changes.get(id) ?? this.remember(id, decodeChange(this.read('change', id)));
  }

  /** Throws on anything but a well-formed change. */
  writeChange(bytes: Uint8Array): Hash {
    const change = decodeChange(bytes);
    const id = this.write('change', bytes, change.parents[0]);
    // After an erasure, what lies under that id may be a stand-in.
    if (this.erasures.isEmpty) this.remember(id, change);
    return id;
  }

  private remember(id: Hash, change: Change): Change {
    return this.changes.set(id, change, Math.max(32, change.clock.size));
  }
}
