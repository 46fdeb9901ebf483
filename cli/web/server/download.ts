/** An export as one file for the browser to save, so that a page never chooses where Grove writes. */
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, relative, sep } from 'node:path';
import { type Zippable, zipSync } from 'fflate';
import type { Grove } from '../../../src/index.js';

export const FORMATS = ['md', 'html', 'outputs', 'folder', 'git'] as const;
export type Format = (typeof FORMATS)[number];

const ARTICLE_TYPES = { md: 'text/markdown; charset=utf-8', html: 'text/html; charset=utf-8' };

async function zipped(folder: string): Promise<Uint8Array<ArrayBuffer>> {
  const files: Zippable = {};
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    const name = relative(folder, path).replaceAll(sep, '/');
    // A git repository needs its empty folders.
    if (entry.isDirectory()) files[name] = {};
    else if (entry.isFile()) files[name] = await readFile(path);
  }
  return new Uint8Array(zipSync(files));
}

/** `md` and `html` are the article built from `root`. The others are zips of what `grove export` writes. */
export async function download(grove: Grove, format: Format, root?: string): Promise<Blob> {
  if (format === 'md' || format === 'html') {
    return new Blob([(await grove.build({ file: root, format })).text], { type: ARTICLE_TYPES[format] });
  }
  const scratch = await mkdtemp(join(tmpdir(), 'grove-export-'));
  try {
    await grove.export(join(scratch, basename(grove.root)), { outputs: format === 'outputs', git: format === 'git' });
    return new Blob([await zipped(scratch)], { type: 'application/zip' });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
