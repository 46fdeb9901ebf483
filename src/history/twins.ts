/** Two files cannot share a path, so one of them moves aside and both are flagged. */
import { posix } from 'node:path';
import { withId } from '../document/front-matter.js';
import type { Entry } from '../store/tree.js';
import { compareText } from '../text/lines.js';
import type { Label } from '../text/passage.js';
import type { Amendment } from './amendment.js';
import { withFileConflict } from './blocks.js';
import { DocumentLog } from './document-log.js';
import type { Reach } from './graph.js';
import { sameContent, sortSides } from './merge-entry.js';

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

/** The file with the longer history keeps the path. A twin that says the same and has no past of its own is dropped. */
export function separateTwins(amendment: Amendment, reach: Reach, labelOf: (entry: Entry) => Label): void {
  const { entries } = amendment.tree;
  const paths = new Set(entries.map(({ path }) => path));
  const folders = foldersOf(paths);
  const contested = new Set(
    entries.map(({ path }) => path).filter((path, at) => folders.has(path) || path === entries[at + 1]?.path),
  );

  const age = ({ id }: Entry): number => {
    const log = new DocumentLog(amendment.before.history, id, reach);
    return log.rows('attempts').length + log.rows('marks').length;
  };
  const saysTheSame = (a: Entry, b: Entry): boolean => {
    const head = (entry: Entry): string => (entry.head ? withId(amendment.objects.text(entry.head), 'id') : '');
    return sameContent({ ...a, head: b.head }, b) && head(a) === head(b);
  };
  const moved = (entry: Entry): Entry => {
    const path = besides(entry.path, labelOf(entry).author, (free) => paths.has(free) || folders.has(free));
    paths.add(path);
    return { ...entry, path };
  };

  for (const path of contested) {
    const rivals = entries.filter((entry) => entry.path === path);
    const [first, ...others] = rivals.sort((a, b) => age(b) - age(a) || compareText(a.id, b.id)) as [Entry, ...Entry[]];
    const distinct = others.filter((other) => age(other) > 1 || !saysTheSame(first, other));
    for (const other of others) amendment.remove(other.id);
    if (distinct.length === 0 && !folders.has(path)) continue;
    const placed = [folders.has(path) ? moved(first) : first, ...distinct.map(moved)];
    const sides = sortSides(placed.map((entry) => ({ ...labelOf(entry), id: entry.id, path: entry.path })));
    for (const entry of placed) amendment.put(withFileConflict(entry, { kind: 'twin', path, sides }));
  }
}
