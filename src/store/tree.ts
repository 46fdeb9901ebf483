/** A tree: every file of the project at one change. */
import type { Format } from '../document/encoding.js';
import type { Tags } from '../document/parse.js';
import type { Hash } from '../hash.js';
import { compareText } from '../text/lines.js';
import type { Label } from '../text/mergeable.js';
import { decode, encode } from './cbor.js';
import { dictionary, type Extensible, flag, hash, list, oneOf, pair, record, text } from './codec.js';

/**
 * - `document`: Markdown with an output block. `blob` is the output.
 * - `markdown`: Markdown without one. `blob` is its text, with embeds emptied.
 * - `broken`: Markdown whose tags do not pair. `blob` is its text exactly as typed.
 * - `file`: anything else. `blob` is its bytes.
 */
export type Kind = 'document' | 'markdown' | 'broken' | 'file';

export type BlockName = 'head' | 'blob' | 'input';

/** One side's idea of a whole file. A side that deleted the file has neither `path` nor `id`. */
export interface FileSide extends Label, Extensible {
  readonly path?: string;
  readonly id?: string;
}

/** A conflict over a file's existence, its name, or which of two files has the name. */
export interface FileConflict extends Extensible {
  readonly kind: 'deleted' | 'renamed' | 'twin';
  readonly sides: readonly FileSide[];
  /** The path before two renames, or the path that twins both wanted. */
  readonly path?: string;
}

/** Each block in conflict names a passage. The entry's own blob for that block is the passage's provisional text. */
export interface Conflict extends Extensible, Partial<Readonly<Record<BlockName, Hash>>> {
  readonly file?: FileConflict;
}

/** How a Markdown file was spelled when it was last read. Each edit replaces it whole. */
export interface FileFormat extends Format, Extensible {
  /** Its bytes, where drawing it would not give them back. They lend their line ends to every later drawing. */
  readonly original?: Hash;
  /** While all that the file shows has this fingerprint, it is not drawn afresh. See view/original.ts. */
  readonly drawn?: Hash;
}

export interface Entry extends Extensible {
  /** Names the file's history, through every move. Only documents show theirs. */
  readonly id: string;
  /** The id in the front matter, where that is the writer's own, or was changed. Two files may come to share one. */
  readonly alias?: string;
  readonly path: string;
  /** The path as a disk or git spells it, where that is not in NFC. Read it with `spelledPath`. */
  readonly spelling?: string;
  readonly kind: Kind;
  readonly blob: Hash;
  /** A document's text above and below its output block, with embeds emptied. */
  readonly head?: Hash;
  readonly input?: Hash;
  /** Absent for the usual padded tags. */
  readonly tags?: Tags;
  /** Its head, its input or its whole text holds an embed. It spares a reader opening every file to find them. */
  readonly embeds?: true;
  readonly format?: FileFormat;
  readonly executable?: true;
  /** The outputs that a document embedded when its own output was written, by id. */
  readonly sources?: ReadonlyMap<string, Hash>;
  readonly conflict?: Conflict;
}

const fileSide = record<FileSide>({ author: text, branch: text, path: text, id: text }, ['author', 'branch']);
const fileConflict = record<FileConflict>(
  { kind: oneOf('deleted', 'renamed', 'twin'), sides: list(fileSide), path: text },
  ['kind', 'sides'],
);

export const entryCodec = record<Entry>(
  {
    id: text,
    alias: text,
    path: text,
    spelling: text,
    kind: oneOf('document', 'markdown', 'broken', 'file'),
    blob: hash,
    head: hash,
    input: hash,
    tags: pair(text),
    embeds: flag,
    format: record<FileFormat>(
      {
        encoding: oneOf('utf-16le', 'utf-16be', 'windows-1252'),
        bom: flag,
        eol: oneOf('crlf', 'cr'),
        original: hash,
        drawn: hash,
      },
      [],
    ),
    executable: flag,
    sources: dictionary(hash),
    conflict: record<Conflict>({ head: hash, blob: hash, input: hash, file: fileConflict }, []),
  },
  ['id', 'path', 'kind', 'blob'],
);

const treeCodec = record<Extensible & { entries: readonly Entry[] }>({ entries: list(entryCodec) }, ['entries']);

/** A tree shares most of its entries with the one before. */
const encoded = new WeakMap<Entry, Buffer>();

function encodeEntry(entry: Entry): Buffer {
  return encoded.get(entry) ?? encoded.set(entry, encode(entryCodec.write(entry))).get(entry)!;
}

const openings = new Map<number, Buffer>();

/** What stands before the first of so many entries. */
function openingFor(count: number): Buffer {
  if (!openings.has(count)) {
    // A zero takes one byte.
    const blank = encode({ entries: new Array(count).fill(0) });
    openings.set(count, Buffer.from(blank.subarray(0, blank.length - count)));
  }
  return openings.get(count)!;
}

/** Whether two values of an entry's field are the same. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (a instanceof Map) {
    return b instanceof Map && a.size === b.size && [...a].every(([key, value]) => sameValue(value, b.get(key)));
  }
  const [left, right] = [a as Record<string, unknown>, b as Record<string, unknown>];
  for (const key in left) if (!sameValue(left[key], right[key])) return false;
  for (const key in right) if (left[key] === undefined && right[key] !== undefined) return false;
  return true;
}

/** The id that front matter and embed tags use. */
export function writtenId(entry: Entry): string {
  return entry.alias ?? entry.id;
}

/** A spelling of another path is left over from before a move, and does not count. */
export function spelledPath({ path, spelling }: Entry): string {
  return spelling?.normalize('NFC') === path ? spelling : path;
}

/** Every blob that an entry needs. */
export function neededBlobs({ blob, head, input, conflict }: Entry): Hash[] {
  const blobs = [blob, head, input, conflict?.head, conflict?.blob, conflict?.input];
  return blobs.filter((found) => found !== undefined);
}

/** Every blob that an entry names. It can do without its original, which format 1 does not pass on. */
export function blobsOfEntry(entry: Entry): Hash[] {
  return entry.format?.original ? [...neededBlobs(entry), entry.format.original] : neededBlobs(entry);
}

/** Where in a tree's entries each id and each path lies. Trees that differ in no id and no path share one. */
class Layout {
  readonly byId = new Map<string, number>();
  private paths?: ReadonlyMap<string, number>;

  constructor(private readonly entries: readonly Entry[]) {
    for (let at = 0; at < entries.length; at++) this.byId.set(entries[at]!.id, at);
  }

  get byPath(): ReadonlyMap<string, number> {
    this.paths ??= new Map(this.entries.map(({ path }, at) => [path, at]));
    return this.paths;
  }
}

export class Tree {
  static readonly empty: Tree = Tree.of([]);

  private byAlias?: ReadonlyMap<string | undefined, Entry>;

  private constructor(
    /** In order of path. */
    readonly entries: readonly Entry[],
    private readonly unknown?: Extensible['unknown'],
    private readonly layout: Layout = new Layout(entries),
  ) {}

  /** Of two entries with one id, the later counts. */
  static of(entries: Iterable<Entry>, unknown?: Extensible['unknown']): Tree {
    const distinct = [...new Map(Array.from(entries, (entry) => [entry.id, entry])).values()];
    distinct.sort((a, b) => compareText(a.path, b.path) || compareText(a.id, b.id));
    return new Tree(distinct, unknown);
  }

  /** Throws a TypeError on anything but a well-formed tree. */
  static decode(bytes: Uint8Array): Tree {
    const { entries, unknown } = treeCodec.read(decode(bytes));
    const tree = new Tree(entries, unknown);
    const ordered = entries.every((entry, at) => at === 0 || entries[at - 1]!.path < entry.path);
    if (!ordered || tree.layout.byId.size < entries.length) {
      throw new TypeError('expected distinct ids, and paths in order');
    }
    if (entries.some(({ kind, head, input }) => kind === 'document' && !(head && input))) {
      throw new TypeError('expected a head and an input for each document');
    }
    return tree;
  }

  encode(): Buffer {
    const { entries, unknown } = this;
    if (unknown) return encode(treeCodec.write({ entries, unknown }));
    return Buffer.concat([openingFor(entries.length), ...entries.map(encodeEntry)]);
  }

  get(id: string): Entry | undefined {
    const at = this.layout.byId.get(id);
    return at === undefined ? undefined : this.entries[at];
  }

  at(path: string): Entry | undefined {
    const at = this.layout.byPath.get(path);
    return at === undefined ? undefined : this.entries[at];
  }

  /** The entry that an id in front matter or in a tag refers to. */
  named(id: string): Entry | undefined {
    if (this.layout.byId.has(id)) return this.get(id);
    this.byAlias ??= new Map(this.entries.toReversed().map((entry) => [entry.alias, entry]));
    return this.byAlias.get(id);
  }

  /** A tree with entries added or replaced, and ids removed. */
  with(entries: Iterable<Entry>, removed: Iterable<string> = []): Tree {
    const [added, gone] = [[...entries], new Set(removed)];
    for (const { id } of added) gone.delete(id);
    if (gone.size > 0 || added.some(({ id, path }) => this.get(id)?.path !== path)) {
      return Tree.of([...this.entries.filter(({ id }) => !gone.has(id)), ...added], this.unknown);
    }
    const replaced = this.entries.slice();
    for (const entry of added) replaced[this.layout.byId.get(entry.id)!] = entry;
    return new Tree(replaced, this.unknown, this.layout);
  }

  /** Its entries that another tree does not have just so. */
  changedSince(other: Tree): Entry[] {
    const isBeside = this.layout === other.layout;
    return this.entries.filter((entry, at) => !sameValue(entry, isBeside ? other.entries[at] : other.get(entry.id)));
  }

  /** The ids whose entries differ from those in another tree. */
  differences(other: Tree): string[] {
    const gone = this.layout === other.layout ? [] : other.entries.filter((entry) => !this.get(entry.id));
    return [...this.changedSince(other), ...gone].map((entry) => entry.id);
  }
}
