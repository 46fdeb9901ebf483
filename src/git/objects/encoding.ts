/** Git's trees and commits, as bytes. */
import { createHash, hash } from 'node:crypto';

/** A git object's SHA-1, as 40 lower-case hex digits. */
export type Oid = string;

export type GitType = 'commit' | 'tree' | 'blob' | 'tag';

export interface GitObject {
  readonly type: GitType;
  readonly bytes: Buffer;
}

export const MODE = { folder: 0o40000, file: 0o100644, executable: 0o100755 } as const;

export const SUBMODULE = 0o160000;

export interface GitEntry {
  readonly mode: number;
  readonly oid: Oid;
}

/** A name's or a path's bytes, one to a character: git's names need not be UTF-8, and they sort by byte. */
export type RawPath = string;

export interface Commit {
  readonly tree: Oid;
  readonly parents: readonly Oid[];
  readonly author: string;
  readonly email?: string;
  /** Seconds since 1970. */
  readonly time: number;
  readonly message: string;
}

export const isFolder = (entry: GitEntry | undefined): boolean => entry?.mode === MODE.folder;

/** Not a folder, a symbolic link or a submodule. */
export const isFile = (entry: GitEntry): boolean => (entry.mode & 0o170000) === 0o100000;

export const sameEntry = (a: GitEntry | undefined, b: GitEntry | undefined): boolean =>
  a === b || (a?.oid === b?.oid && a?.mode === b?.mode);

export const rawPath = (path: string): RawPath => Buffer.from(path).toString('latin1');

/** Undefined where the bytes are not UTF-8. */
export function textPath(raw: RawPath): string | undefined {
  const path = Buffer.from(raw, 'latin1').toString();
  return rawPath(path) === raw ? path : undefined;
}

/** To copy a short object behind its header costs less than to set up a hash that takes them in turn. */
const joined = Buffer.allocUnsafeSlow(2 ** 16);

export function oidOf(type: GitType, bytes: Uint8Array): Oid {
  const header = `${type} ${bytes.length}\0`;
  if (header.length + bytes.length > joined.length)
    return createHash('sha1').update(header).update(bytes).digest('hex');
  joined.set(bytes, joined.write(header, 'latin1'));
  return hash('sha1', joined.subarray(0, header.length + bytes.length));
}

/** Throws a TypeError on a malformed tree. */
export function decodeTree(bytes: Buffer): Map<RawPath, GitEntry> {
  const entries = new Map<RawPath, GitEntry>();
  // Cutting two strings is far quicker than making three for each entry.
  const [text, hex] = [bytes.toString('latin1'), bytes.toString('hex')];
  for (let at = 0; at < bytes.length; ) {
    const [space, end] = [text.indexOf(' ', at), text.indexOf('\0', at)];
    if (space < 0 || end < space || end + 21 > bytes.length) throw new TypeError('it is cut short');
    const name = text.slice(space + 1, end);
    if (name === '' || name.includes('/') || entries.has(name)) {
      throw new TypeError(`the name ${JSON.stringify(name)} is empty, holds a slash or stands twice`);
    }
    const mode = Number.parseInt(text.slice(at, space), 8);
    at = end + 21;
    entries.set(name, { mode, oid: hex.slice(2 * end + 2, 2 * at) });
  }
  return entries;
}

export interface DecodedTree {
  readonly bytes: Buffer;
  readonly entries: ReadonlyMap<RawPath, GitEntry>;
}

/**
 * What `decodeTree` gives, where a tree has the modes and names of an earlier one, as after most commits. The entries
 * that are the same are shared. Undefined for any other tree.
 */
export function decodeTreeLike(bytes: Buffer, earlier: DecodedTree): Map<RawPath, GitEntry> | undefined {
  const old = earlier.bytes;
  if (bytes.length !== old.length) return undefined;
  const entries = new Map(earlier.entries);
  let at = 0;
  for (const name of earlier.entries.keys()) {
    for (; old[at] !== 0; at++) if (bytes[at] !== old[at]) return undefined;
    if (bytes[at++] !== 0) return undefined;
    const end = at + 20;
    while (at < end && bytes[at] === old[at]) at++;
    if (at < end) entries.set(name, { mode: entries.get(name)!.mode, oid: bytes.toString('hex', end - 20, end) });
    at = end;
  }
  return entries;
}

export function encodeTree(entries: ReadonlyMap<RawPath, GitEntry>): Buffer {
  const rows = [...entries].map(([name, entry]) => ({ name, entry, key: isFolder(entry) ? `${name}/` : name }));
  rows.sort((a, b) => (a.key < b.key ? -1 : 1));
  const bytes = Buffer.allocUnsafe(rows.reduce((sum, { name }) => sum + name.length + 40, 0));
  let at = 0;
  for (const { name, entry } of rows) {
    at += bytes.write(`${entry.mode.toString(8)} ${name}\0`, at, 'latin1');
    at += bytes.write(entry.oid, at, 'hex');
  }
  return bytes.subarray(0, at);
}

/** Throws a TypeError on a malformed commit. */
export function decodeCommit(bytes: Buffer): Commit {
  const declared = /^encoding (?:iso-?8859-1|latin-?1)$/im.test(bytes.toString('latin1').split('\n\n', 1)[0]!);
  const text = bytes.toString(declared ? 'latin1' : 'utf8');
  const gap = text.indexOf('\n\n');
  const lines = (gap < 0 ? text : text.slice(0, gap)).split('\n');
  const field = (name: string): string[] =>
    lines.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
  const [[tree = ''], parents, [person = '']] = [field('tree'), field('parent'), field('author')];
  if (![tree, ...parents].every((oid) => /^[0-9a-f]{40}$/.test(oid))) throw new TypeError('it names no tree or parent');
  const [opens, closes] = [person.indexOf('<'), person.lastIndexOf('>')];
  return {
    tree,
    parents,
    author: person.slice(0, Math.max(opens, 0)).trim() || person.slice(opens + 1, closes).trim(),
    time: Number.parseInt(person.slice(closes + 1), 10) || 0,
    message: gap < 0 ? '' : text.slice(gap + 2),
  };
}

/** An author is a name, or `Name <address>`, whose address comes before `email`. */
function identity(author: string, email = ''): string {
  const plain = (text: string): string => text.replace(/[<>\p{Cc}]+/gu, ' ').trim();
  const address = /<([^<>\s]+@[^<>\s]+)>$/.exec(author.trim());
  const name = plain(address ? author.trim().slice(0, address.index) : author);
  return `${name || 'unknown'} <${plain(address?.[1] ?? email)}>`;
}

export function encodeCommit({ tree, parents, author, email, time, message }: Commit): Buffer {
  const person = `${identity(author, email)} ${time} +0000`;
  const lines = [`tree ${tree}`, ...parents.map((oid) => `parent ${oid}`), `author ${person}`, `committer ${person}`];
  return Buffer.from(`${lines.join('\n')}\n\n${message.replaceAll('\0', '').trim()}\n`);
}
