/** Writers with a project each, through the library. */
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect } from 'vitest';
import { Grove, type Warning } from '../../src/index.js';
import { doc, embed, Folder, folder } from '../support/cli.js';
import { bare } from './system-git.js';

export function filesIn(root: string) {
  const found = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = found.map((entry) => relative(root, join(entry.parentPath, entry.name)));
  const own = paths.filter((path) => !/^\.(?:git|grove)\//.test(path)).sort();
  return Object.fromEntries(own.map((path) => [path, new Folder(root).read(path)]));
}

export class Writer extends Folder {
  api!: Grove;
  warnings: Warning[] = [];

  constructor(root = folder().root) {
    super(root);
  }

  as = (author: string) => ({ author, onWarning: (warning: Warning) => void this.warnings.push(warning) });
  files = () => filesIn(this.root);
  codes = () => this.warnings.splice(0).map(({ code }) => code);
  sync = (remote?: string) => this.api.sync({ remote });
  branches = async () => (await this.api.branches()).map(({ name }) => name);

  async edit(path: string, from: string, to: string, why?: string) {
    this.replace(path, from, to);
    await this.api.save({ why });
  }
}

export const ARTICLE = {
  'main.md': `# Tides\n\n${embed('intro.md')}\n${embed('body.md')}`,
  'intro.md': doc('The tide came in. We waited on the wall.\n\nNobody spoke.', 'A private note.'),
  'body.md': doc('Gulls stood on the flats.'),
};

export async function started(files: Record<string, string | Uint8Array> = ARTICLE, author = 'ann', root?: string) {
  const writer = new Writer(root);
  writer.write(files);
  writer.api = await Grove.init(writer.root, writer.as(author));
  return writer;
}

export async function cloned(remote: string, author = 'bob') {
  const writer = new Writer();
  writer.api = await Grove.clone(remote, writer.root, writer.as(author));
  return writer;
}

/** Ann has pushed her project, and Bob has cloned it. */
export async function pair(files?: Record<string, string | Uint8Array>, remote = bare()) {
  const ann = await started(files);
  await ann.sync(remote);
  ann.codes();
  return { ann, bob: await cloned(remote), remote };
}

/** Syncs everyone, and then expects the same files and history, and a quiet further round. */
export async function expectToConverge(...writers: Writer[]) {
  for (const writer of [...writers, ...writers.slice(0, -1)]) await writer.sync();
  for (const writer of writers) {
    expect(await writer.sync()).toMatchObject({ sent: 0, received: 0 });
    expect(writer.files()).toEqual(writers[0].files());
    expect(await writer.api.changes()).toEqual(await writers[0].api.changes());
  }
}
