/** Says when a folder has changed and then gone quiet. */
import { relative, sep } from 'node:path';
import { watch } from 'chokidar';
import type { Subscription } from '../api/running.js';

const QUIET_MS = 250;
/** An editor that saves by renaming leaves a gap with no file, which must not be recorded as a removal. */
const QUIET_AFTER_REMOVAL_MS = 1500;
/** A folder that is never quiet is still reported this often. */
const LONGEST_WAIT_MS = 5000;

export interface FolderListener {
  onQuiet(): void;
  onError(error: unknown): void;
}

function isOfNoInterest(path: string): boolean {
  return path.split(sep).some((name) => ['.grove', '.git', 'node_modules'].includes(name));
}

export async function watchFolder(root: string, { onQuiet, onError }: FolderListener): Promise<Subscription> {
  const removed = new Set<string>();
  let lastRemoval = 0;
  let timer: NodeJS.Timeout | undefined;
  let busySince: number | undefined;

  const report = (): void => {
    busySince = undefined;
    removed.clear();
    onQuiet();
  };
  const heard = (event: string, path: string): void => {
    const now = performance.now();
    busySince ??= now;
    if (event === 'unlink') {
      removed.add(path);
      lastRemoval = now;
    } else removed.delete(path);
    const usual = Math.min(now + QUIET_MS, busySince + LONGEST_WAIT_MS);
    const due = removed.size > 0 ? Math.max(usual, lastRemoval + QUIET_AFTER_REMOVAL_MS) : usual;
    clearTimeout(timer);
    timer = setTimeout(report, Math.max(0, due - now));
  };

  const watcher = watch(root, {
    ignoreInitial: true,
    followSymlinks: false,
    ignorePermissionErrors: true,
    atomic: false,
    ignored: (path) => isOfNoInterest(relative(root, path)),
  });
  watcher.on('all', heard).on('error', onError);
  await new Promise<void>((ready) => watcher.once('ready', ready));
  return {
    async close(): Promise<void> {
      await watcher.close();
      clearTimeout(timer);
    },
  };
}
