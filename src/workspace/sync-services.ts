/** A file-sync service copies a database's files one by one, and can leave them out of step with each other. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Warning } from '../api/workspace.js';

const SERVICES: readonly (readonly [name: string, folder: RegExp, marker?: string])[] = [
  ['Dropbox', /^Dropbox(?:$|[ -])/, '.dropbox.cache'],
  ['OneDrive', /^OneDrive(?:$|[ -])/],
  ['iCloud Drive', /^(?:Mobile Documents|iCloud ?Drive)$/],
  ['Google Drive', /^(?:Google ?Drive(?:$|-)|My Drive$)/],
  ['Nextcloud', /^(?:Nextcloud|ownCloud)$/],
  ['Box', /^Box(?: Sync|-Box)$/],
  ['Syncthing', /^Syncthing$/, '.stfolder'],
];

export function syncServiceWarning(root: string): Warning | undefined {
  for (let folder = root; dirname(folder) !== folder; folder = dirname(folder)) {
    const [name] =
      SERVICES.find(
        ([, pattern, marker]) => pattern.test(basename(folder)) || (marker && existsSync(join(folder, marker))),
      ) ?? [];
    if (!name) continue;
    const advice = 'Move the project out of it, or have it skip .grove, and share the project with `grove sync`.';
    return {
      code: 'synced-folder',
      message: `${name} seems to manage this folder, and can damage the store. ${advice}`,
    };
  }
  return undefined;
}
