/**
 * Says when a project's files have changed and then gone quiet.
 *
 * It watches the folders that a save would look in, and no others. Watching a folder, and not each file, is what
 * survives an editor that replaces files.
 */
import { existsSync, type FSWatcher, watch } from 'node:fs';
import { join } from 'node:path';
import { codeOf, GroveError } from '../errors.js';
import { isLitter, walk } from '../workspace/walk.js';

const QUIET_MS = 250;
/** An editor that saves by renaming leaves a gap with no file, which must not be recorded as a removal. */
const QUIET_AFTER_REMOVAL_MS = 1500;
/** A folder that is never quiet, or cannot be watched, is still reported this often. */
const LONGEST_WAIT_MS = 5000;

const IGNORE_FILE = /^\.(?:git|grove)ignore$/;

export class FolderWatch {
  private watchers: FSWatcher[] = [];
  private tracked = new Set<string>();
  private readonly missing = new Set<string>();
  private lastRemoval = 0;
  private busySince: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  private hasComplained = false;
  private isClosed = false;

  constructor(
    private readonly root: string,
    private readonly onQuiet: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Takes in folders that have come, gone or been replaced. Call it before each save, which covers the gap. */
  renew(tracked: Set<string>): void {
    if (this.isClosed) return;
    const old = this.watchers;
    this.tracked = tracked;
    this.watchers = [...walk(this.root, tracked, () => {}).folders].flatMap(([folder, disk]) =>
      this.open(folder, disk),
    );
    for (const watcher of old) watcher.close();
  }

  track(paths: readonly string[]): void {
    for (const path of paths) this.tracked.add(path);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    for (const watcher of this.watchers) watcher.close();
  }

  private open(folder: string, disk: string): FSWatcher[] {
    try {
      const watcher = watch(disk, (_, name) => this.hear(folder, disk, name ?? ''));
      // Windows reports the removal of a watched folder as an error.
      return [watcher.on('error', () => this.hear(folder, disk, ''))];
    } catch (cause) {
      if (codeOf(cause) === 'ENOENT') return [];
      const what = `The system will not watch this folder (${codeOf(cause)}), so Grove looks every few seconds.`;
      if (!this.hasComplained) this.onError(new GroveError('cannot-watch', what, { path: folder || '.', cause }));
      this.hasComplained = true;
      if (this.busySince === undefined) this.reportIn(LONGEST_WAIT_MS);
      return [];
    }
  }

  private hear(folder: string, disk: string, name: string): void {
    const path = folder + name.normalize('NFC');
    if (isLitter(name) && !IGNORE_FILE.test(name) && !this.tracked.has(path)) return;
    const now = performance.now();
    if (this.tracked.has(path) && !existsSync(join(disk, name))) {
      this.missing.add(path);
      this.lastRemoval = now;
    } else this.missing.delete(path);
    this.busySince ??= now;
    const usual = Math.min(now + QUIET_MS, this.busySince + LONGEST_WAIT_MS);
    this.reportIn(Math.max(usual, this.missing.size > 0 ? this.lastRemoval + QUIET_AFTER_REMOVAL_MS : now) - now);
  }

  private reportIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.busySince = undefined;
      this.missing.clear();
      this.onQuiet();
    }, ms);
  }
}
