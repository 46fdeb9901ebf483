/** Git's nested trees, read and written as flat lists of paths. */
import { refused } from '../refusal.js';
import {
  encodeTree,
  type GitEntry,
  isFolder,
  MODE,
  type Oid,
  type RawPath,
  rawPath,
  sameEntry,
  textPath,
} from './encoding.js';
import type { Repository } from './repository.js';

/** A few small trees that name each other many times can stand for billions of files. */
const MOST_PATHS = 1_000_000;
const DEEPEST = 100;

const NOTHING: ReadonlyMap<RawPath, GitEntry> = new Map();

/** What lies at a path afterwards, or undefined where nothing does. Never a folder. */
export type Edits = Map<RawPath, GitEntry | undefined>;

/** The edits that turn one tree into another. It opens only the folders that differ. */
export function editsBetween(git: Repository, before: Oid | undefined, after: Oid | undefined): Edits {
  const edits: Edits = new Map();
  let seen = 0;
  const compare = (from: Oid | undefined, to: Oid | undefined, prefix: RawPath, depth: number): void => {
    if (from === to) return;
    const [left, right] = [from ? git.tree(from) : NOTHING, to ? git.tree(to, from) : NOTHING];
    const visit = (name: RawPath, was: GitEntry | undefined, is: GitEntry | undefined): void => {
      if (sameEntry(was, is)) return;
      if (++seen > MOST_PATHS || depth > DEEPEST) {
        throw refused('too-large', `a commit has over ${MOST_PATHS} paths, or folders over ${DEEPEST} deep`);
      }
      if (is && !isFolder(is)) edits.set(prefix + name, is);
      else if (was && !isFolder(was)) edits.set(prefix + name, undefined);
      compare(isFolder(was) ? was!.oid : undefined, isFolder(is) ? is!.oid : undefined, `${prefix}${name}/`, depth + 1);
    };
    for (const name of right.keys()) visit(name, left.get(name), right.get(name));
    for (const name of left.keys()) if (!right.has(name)) visit(name, left.get(name), undefined);
  };
  compare(before, after, '', 0);
  return edits;
}

export function listTree(git: Repository, tree: Oid): Map<RawPath, GitEntry> {
  return editsBetween(git, undefined, tree) as Map<RawPath, GitEntry>;
}

function anythingAt(git: Repository, tree: Oid | undefined, path: RawPath): GitEntry | undefined {
  let entry = tree ? { mode: MODE.folder as number, oid: tree } : undefined;
  for (const name of path ? path.split('/') : []) entry = isFolder(entry) ? git.tree(entry!.oid).get(name) : undefined;
  return entry;
}

/** What lies at a path, unless it is a folder. */
export function entryAt(git: Repository, tree: Oid | undefined, path: RawPath): GitEntry | undefined {
  const entry = anythingAt(git, tree, path);
  return isFolder(entry) ? undefined : entry;
}

export function folderAt(git: Repository, tree: Oid, path: RawPath): Oid | undefined {
  const entry = anythingAt(git, tree, path);
  return isFolder(entry) ? entry!.oid : undefined;
}

/** How a tree spells a path. Unicode has two ways to write `é`. Where the tree has neither, the one given stays. */
export function spelledIn(git: Repository, tree: Oid | undefined, path: string): RawPath {
  if (rawPath(path) === path) return path;
  let folder = tree;
  const names = path.split('/').map((given) => {
    const [entries, composed] = [folder ? git.tree(folder) : NOTHING, given.normalize('NFC')];
    const name = entries.has(rawPath(composed))
      ? rawPath(composed)
      : ([...entries.keys()].find((raw) => textPath(raw)?.normalize('NFC') === composed) ?? rawPath(given));
    folder = isFolder(entries.get(name)) ? entries.get(name)!.oid : undefined;
    return name;
  });
  return names.join('/');
}

function editFolder(git: Repository, tree: Oid | undefined, edits: Edits): Map<RawPath, GitEntry> {
  const entries = new Map(tree ? git.tree(tree) : NOTHING);
  const below = new Map<RawPath, Edits>();
  for (const [path, entry] of edits) {
    const slash = path.indexOf('/');
    const name = slash < 0 ? path : path.slice(0, slash);
    if (slash >= 0) below.set(name, (below.get(name) ?? new Map()).set(path.slice(slash + 1), entry));
    else if (entry) entries.set(name, entry);
    else if (!isFolder(entries.get(name))) entries.delete(name);
  }
  for (const [name, inside] of below) {
    const was = isFolder(entries.get(name)) ? entries.get(name)!.oid : undefined;
    const folder = editFolder(git, was, inside);
    if (folder.size > 0) entries.set(name, { mode: MODE.folder, oid: git.write('tree', encodeTree(folder), was) });
    else if (was) entries.delete(name);
  }
  return entries;
}

/** Writes the tree that edits make of another. What is put takes the place of any file or folder in its way. */
export function editTree(git: Repository, tree: Oid | undefined, edits: Edits): Oid {
  return git.write('tree', encodeTree(editFolder(git, tree, edits)), tree);
}
