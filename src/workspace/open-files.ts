/** Asks the system which files some program has open for writing. It sees only this user's programs, on this machine. */
import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { findProgram } from '../programs.js';

/** Some tens of milliseconds' worth. A desktop may have more, but a program that streams text is among the newest. */
const QUICK_DESCRIPTORS = 3000;
const LSOF_PATIENCE_MS = 10_000;

/** Processes end and files close while they are being looked at. */
export function ifThere<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

function inodeOf(file: string): string | undefined {
  const stats = ifThere(() => statSync(file, { bigint: true }));
  return stats && `${stats.dev} ${stats.ino}`;
}

function hasProcFolder(): boolean {
  return (process.platform === 'linux' || process.platform === 'android') && inodeOf('/proc/self/fd') !== undefined;
}

function* descriptors(): Generator<string> {
  const others = readdirSync('/proc').filter((name) => /^\d+$/.test(name) && name !== String(process.pid));
  for (const id of ['self', ...others.sort((a, b) => Number(b) - Number(a))]) {
    for (const number of ifThere(() => readdirSync(`/proc/${id}/fd`)) ?? []) yield `/proc/${id}/fd/${number}`;
  }
}

/** Only a descriptor with a likely name is followed: one that leads to a network disk that is away would hang. */
function askProc(files: readonly string[], isLikely: (name: string) => boolean, most: number): Set<string> {
  const open = new Set<string | undefined>();
  let count = 0;
  for (const descriptor of descriptors()) {
    if (++count > most) break;
    const target = ifThere(() => readlinkSync(descriptor));
    if (!target || !isLikely(basename(target))) continue;
    // The link's own permissions say how the file was opened.
    const mode = ifThere(() => lstatSync(descriptor).mode) ?? 0;
    if (mode & 0o200) open.add(inodeOf(descriptor));
  }
  open.delete(undefined);
  return new Set(open.size > 0 ? files.filter((file) => open.has(inodeOf(file))) : []);
}

/** Quick enough for every save. It is empty where the system has no quick answer. */
export function seenOpen(files: readonly string[]): Set<string> {
  if (files.length === 0 || !hasProcFolder()) return new Set();
  const names = new Set(files.map((file) => basename(file)));
  return askProc(files, (name) => names.has(name), QUICK_DESCRIPTORS);
}

/** Undefined if `lsof` is absent, or does not finish. It exits with 1 if any one file is not open. */
export function askLsof(files: readonly string[]): Set<string> | undefined {
  const program = findProgram('lsof') ?? findProgram('/usr/sbin/lsof');
  if (!program) return undefined;
  const options = { encoding: 'utf8', timeout: LSOF_PATIENCE_MS } as const;
  const { status, stdout } = spawnSync(program, ['-w', '-F', 'ai', '--', ...files], options);
  if (status !== 0 && status !== 1) return undefined;
  const inodes = new Set(Array.from(stdout.matchAll(/^a[wu]\ni(\d+)$/gm), ([, inode]) => inode));
  return new Set(files.filter((file) => inodes.has(inodeOf(file)?.split(' ')[1])));
}

/** For files that have lost the name by which they were opened. It may be slow. Undefined if the system cannot tell. */
export function stillOpen(files: readonly string[]): Set<string> | undefined {
  return hasProcFolder() ? askProc(files, (name) => name.endsWith(' (deleted)'), Infinity) : askLsof(files);
}
