/** Files in the user's cache folder. Any of them may be missing, stale, damaged or unwritable. */
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';

export function cachePath(name: string): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const usual = HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const folder = XDG_CACHE_HOME || (process.platform === 'win32' ? LOCALAPPDATA : usual);
  return folder && isAbsolute(folder) ? join(folder, 'grove', name) : undefined;
}

/** What is cached gets run, so a file that belongs to someone else counts as missing. */
export function readCached(path: string): Buffer | undefined {
  try {
    const descriptor = openSync(path, 'r');
    try {
      return process.getuid && fstatSync(descriptor).uid !== process.getuid() ? undefined : readFileSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

/** False if it could not be written. `make` is called only once there is a place for its bytes. */
export function writeCached(path: string, make: () => Buffer): boolean {
  const temporary = `${path}.${process.pid}`;
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    descriptor = openSync(temporary, 'wx', 0o600);
    try {
      writeFileSync(descriptor, make());
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
    return true;
  } catch {
    if (descriptor !== undefined) rmSync(temporary, { force: true });
    return false;
  }
}
