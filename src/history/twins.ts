/** Two files cannot share a path, so one of them moves aside and both are flagged. */
import { posix } from 'node:path';
import { withId } from '../document/front-matter.js';
import { isIgnoreFile } from '../document/path-kinds.js';
import type { Hash } from '../hash.js';
import type { Objects } from '../store/objects.js';
import type { Entry } from '../store/tree.js';
import { compareText } from '../text/lines.js';
import type { Label } from '../text/mergeable.js';
import type { Amendment } from './amendment.js';
import { withFileConflict } from './blocks.js';
import { DocumentLog } from './document-log.js';
import type { Reach } from './graph.js';
import { sameContent, sortSides } from './merge-entry.js';
import { asMarkdown, mergeTextFiles } from './text-files.js';

/** Every folder that holds one of the paths. */
export function foldersOf(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let end = path.lastIndexOf('/'); end > 0 && !folders.has(path.slice(0, end)); ) {
      folders.add(path.slice(0, end));
      end = path.lastIndexOf('/', end - 1);
    }
  }
  return folders;
}

function besides(path: string, author: string, isTaken: (path: string) => boolean): string {
  const { dir, name, ext } = posix.parse(path);
  const who = [...author.replace(/[^\p{L}\p{N}]+/gu, '-')].slice(0, 24).join('');
  for (let count = 1; ; count++) {
    const free = posix.join(dir, `${name}-${who || 'copy'}${count > 1 ? `-${count}` : ''}${ext}`).normalize('NFC');
    if (!isTaken(free)) return free;
  }
}

/** Whether a file holds no words, as one does that an app has made for the day's notes. */
function isBlank(objects: Objects, entry: Entry): boolean {
  const isEmpty = (blob: Hash | undefined): boolean =>
    blob === undefined || (objects.has('blob', blob) && /^\s*(?:---\nid: "\w+"\n---\s*)?$/.test(objects.text(blob)));
  return !entry.conflict && [entry.blob, entry.head, entry.input].every(isEmpty);
}

function saysTheSame(objects: Objects, ...entries: [Entry, Entry]): boolean {
  const [a, b] = entries.map((entry) => asMarkdown(objects, entry)) as [Entry, Entry];
  const head = (entry: Entry): string => (entry.head ? withId(objects.text(entry.head), 'id') : '');
  return sameContent({ ...a, head: b.head }, b) && head(a) === head(b);
}

/**
 * The file with the longer history keeps the path. A twin with no past of its own is dropped if it is blank or says
 * the same. Two ignore files become one.
 */
export function separateTwins(amendment: Amendment, reach: Reach, labelOf: (entry: Entry) => Label): void {
  const { objects } = amendment;
  const { entries } = amendment.tree;
  const ordered = entries.map(({ path }) => path);
  const folders = foldersOf(ordered);
  const contested = new Set(ordered.filter((path, at) => folders.has(path) || path === ordered[at + 1]));
  if (contested.size === 0) return;
  const paths = new Set(ordered);

  const age = ({ id }: Entry): number => {
    const log = new DocumentLog(amendment.before.history, id, reach);
    return log.rows('attempts').length + log.rows('marks').filter(({ kind }) => kind !== 'attempt').length;
  };
  const isSpare = (entry: Entry): boolean => age(entry) <= 1 && isBlank(objects, entry);
  const moved = (entry: Entry): Entry => {
    const path = besides(entry.path, labelOf(entry).author, (free) => paths.has(free) || folders.has(free));
    paths.add(path);
    return { ...entry, path };
  };

  for (const path of contested) {
    const twins = entries.filter((entry) => entry.path === path);
    twins.sort((a, b) => Number(isSpare(a)) - Number(isSpare(b)) || age(b) - age(a) || compareText(a.id, b.id));
    let first = twins[0]!;
    const distinct: Entry[] = [];
    for (const other of twins.slice(1)) {
      amendment.remove(other.id);
      if (isSpare(other) || (age(other) <= 1 && saysTheSame(objects, first, other))) continue;
      const sides = { base: undefined, left: first, right: other };
      const joined =
        isIgnoreFile(path) && mergeTextFiles(objects, first, sides, { left: labelOf(first), right: labelOf(other) });
      if (joined) first = joined;
      else distinct.push(other);
    }
    amendment.put(first);
    if (distinct.length === 0 && !folders.has(path)) continue;
    const placed = [folders.has(path) ? moved(first) : first, ...distinct.map(moved)];
    const sides = sortSides(placed.map((entry) => ({ ...labelOf(entry), id: entry.id, path: entry.path })));
    for (const entry of placed) amendment.put(withFileConflict(entry, { kind: 'twin', path, sides }));
  }
}
