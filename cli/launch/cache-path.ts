import { isAbsolute, join } from 'node:path';

/** In the user's cache folder. */
export function cachePath(name: string): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const usual = HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const folder = XDG_CACHE_HOME || (process.platform === 'win32' ? LOCALAPPDATA : usual);
  return folder && isAbsolute(folder) ? join(folder, 'grove', name) : undefined;
}
