/** Replaces and removes working files, but only while they hold the bytes that Grove last read. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../errors.js';
import type { Hash } from '../store/hash.js';

/** `changed`: the file is not what was expected. `blocked`: a link or a folder is in the way. */
export type Result = 'done' | 'changed' | 'blocked' | 'read-only';

export interface Target {
  readonly root: string;
  readonly file: string;
  /** Undefined if there should be no file. */
  readonly expected: Hash | undefined;
}

function statOf(file: string): fs.Stats | undefined {
  return fs.lstatSync(file, { throwIfNoEntry: false });
}

function isReachable({ root, file }: Target): boolean {
  const folders: string[] = [];
  for (let folder = dirname(file); folder.length > root.length; folder = dirname(folder)) folders.unshift(folder);
  return folders.every((folder) => statOf(folder)?.isDirectory() ?? true) && (statOf(file)?.isFile() ?? true);
}

/** Fresh memory for a large file would cost more than hashing it. */
const piece = Buffer.allocUnsafeSlow(2 ** 16);

function hashOfOpen(descriptor: number): Hash {
  const hash = createHash('sha256');
  for (let at = 0, size = 1; size > 0; at += size) {
    size = fs.readSync(descriptor, piece, 0, piece.length, at);
    hash.update(piece.subarray(0, size));
  }
  return hash.digest('hex');
}

export function hashOfFile(file: string): Hash {
  const descriptor = fs.openSync(file, 'r');
  try {
    return hashOfOpen(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * Runs `act` on a file that is as expected. The old file stays open meanwhile, so that words which an editor writes
 * into it at the last moment can still be read, and put back. Windows cannot replace a file that is open.
 */
function guarded(target: Target, act: () => void): Result {
  const { file, expected } = target;
  if (!statOf(file)) {
    if (expected !== undefined) return 'changed';
    act();
    return 'done';
  }
  if (hashOfFile(file) !== expected) return 'changed';
  const old = process.platform === 'win32' ? undefined : fs.openSync(file, 'r');
  try {
    act();
    if (old === undefined || hashOfOpen(old) === expected) return 'done';
    fs.writeFileSync(file, fs.readFileSync(old), { flush: true });
    return 'changed';
  } finally {
    if (old !== undefined) fs.closeSync(old);
  }
}

function refusal(target: Target): Result | undefined {
  if (!isReachable(target)) return 'blocked';
  return (statOf(target.file)?.mode ?? 0o200) & 0o222 ? undefined : 'read-only';
}

/** `executable` is undefined to leave an existing file's mode as it is. */
export function replaceFile(target: Target, bytes: Buffer, executable: boolean | undefined): Result {
  const { root, file } = target;
  const refused = refusal(target);
  if (refused) return refused;
  const usual = statOf(file)?.mode;
  const through = (temporary: string): Result => {
    try {
      fs.rmSync(temporary, { force: true });
      fs.writeFileSync(temporary, bytes, { flush: true, mode: executable ? 0o777 : 0o666 });
      if (usual !== undefined) fs.chmodSync(temporary, executable ? usual | 0o100 : usual);
      fs.mkdirSync(dirname(file), { recursive: true });
      return guarded(target, () => fs.renameSync(temporary, file));
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  };
  try {
    // One name will do, under the store's lock. And a kill leaves nothing among the writer's files.
    return through(join(root, '.grove', 'writing'));
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    return through(join(dirname(file), `.${basename(file)}.grove`));
  }
}

export function removeFile(target: Target): Result {
  const result = refusal(target) ?? (statOf(target.file) ? guarded(target, () => fs.unlinkSync(target.file)) : 'done');
  try {
    for (let folder = dirname(target.file); result === 'done' && folder.length > target.root.length; ) {
      if (folder === process.cwd()) break;
      fs.rmdirSync(folder);
      folder = dirname(folder);
    }
  } catch {
    // The folder has other files in it.
  }
  return result;
}

/** Makes renames last through a power cut, before the ledger says that they happened. */
export function flushFolders(files: readonly string[]): void {
  for (const folder of new Set(files.map((file) => dirname(file)))) {
    try {
      const descriptor = fs.openSync(folder, 'r');
      try {
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    } catch {
      // Windows and some network disks cannot, and an emptied folder is gone.
    }
  }
}
