/** Lists the files of a working folder that Grove should look at. */
import { type Dirent, lstatSync, readdirSync, readFileSync, type Stats } from 'node:fs';
import ignore, { type Ignore } from 'ignore';
import { sizeLimit, tooLarge } from '../absorb/reading.js';
import type { Warning } from '../api/workspace.js';
import { decodeText } from '../document/encoding.js';
import { codeOf } from '../errors.js';
import { isSafePath } from '../history/checks.js';
import { foldersOf } from '../history/twins.js';

export interface Listed {
  /** Absolute, and spelled as the disk spells it. */
  readonly file: string;
  readonly stats: Stats;
  /** It would not have been picked up, and is listed only because it is tracked. */
  readonly ignored: boolean;
}

export interface Listing {
  /** By path from the root, in NFC. */
  readonly files: ReadonlyMap<string, Listed>;
  /** Links, oversize files and whatever cannot be read. A tracked file at or under one is neither edited nor gone. */
  readonly obstacles: ReadonlySet<string>;
  /** How the disk spells each folder. */
  readonly folders: ReadonlyMap<string, string>;
}

const IGNORE_FILES = ['.gitignore', '.groveignore'];
/** Dot-files, and what editors, office programs and file managers leave about. */
const LITTER =
  /^\.|~$|^#.*#$|^~\$|\.(?:sw[a-p]|tmp|crswap)$|___jb_\w+___$|^(?:node_modules|Thumbs\.db|desktop\.ini|Icon\r)$/;

export function isLitter(name: string): boolean {
  return LITTER.test(name);
}

interface Rules {
  readonly folder: string;
  readonly patterns: Ignore;
}

function isIgnored(rules: readonly Rules[], path: string): boolean {
  for (const { folder, patterns } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(path.slice(folder.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function rulesIn(disk: string, folder: string, children: readonly Dirent[]): Rules[] {
  return IGNORE_FILES.filter((name) => children.some((child) => child.name === name && child.isFile())).map((name) => {
    const text = decodeText(readFileSync(`${disk}/${name}`))?.text ?? '';
    return { folder, patterns: ignore({ ignorecase: false }).add(text.normalize('NFC')) };
  });
}

export function walk(root: string, tracked: ReadonlySet<string>, warn: (warning: Warning) => void): Listing {
  const files = new Map<string, Listed>();
  const obstacles = new Set<string>();
  const folders = new Map<string, string>();
  const trackedFolders = foldersOf(tracked);
  const skip = (code: string, path: string, why: string): void =>
    warn({ code, path, message: `${path} ${why}, so it is not saved.` });

  const visit = (disk: string, folder: string, outer: readonly Rules[], within: boolean): void => {
    const children = readdirSync(disk, { withFileTypes: true });
    if (folder && children.some(({ name }) => name === '.grove')) {
      obstacles.add(folder.slice(0, -1));
      return;
    }
    folders.set(folder, disk);
    const rules = [...outer, ...rulesIn(disk, folder, children)];
    for (const child of children) {
      const path = folder + child.name.normalize('NFC');
      const isFolder = child.isDirectory();
      const ignored = within || isLitter(child.name) || isIgnored(rules, isFolder ? `${path}/` : path);
      if (ignored && !tracked.has(path) && !trackedFolders.has(path)) continue;
      const file = `${disk}/${child.name}`;
      try {
        if (!isSafePath(path) || path.includes('\ufffd'))
          skip('unusable-name', path, 'has a name that cannot be shared');
        else if (files.has(path) || folders.has(`${path}/`)) skip('twin-names', path, 'is spelled in two ways on disk');
        else if (isFolder) visit(file, `${path}/`, rules, ignored);
        else list(path, { file, stats: lstatSync(file), ignored });
      } catch (error) {
        if (codeOf(error) === 'ENOENT') continue;
        obstacles.add(path);
        skip('unreadable', path, `cannot be read (${codeOf(error)})`);
      }
    }
  };
  const list = (path: string, listed: Listed): void => {
    const fits = listed.stats.size <= sizeLimit(path);
    if (listed.stats.isFile() && !fits) warn(tooLarge(path));
    if (listed.stats.isFile() && fits) files.set(path, listed);
    else obstacles.add(path);
  };

  visit(root, '', [], false);
  return { files, obstacles, folders };
}

export function isObstructed({ obstacles }: Listing, path: string): boolean {
  return obstacles.size > 0 && [path, ...foldersOf([path])].some((part) => obstacles.has(part));
}
