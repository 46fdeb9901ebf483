/** A history as a plain git repository: a commit for each save, with each text as a whole file. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type History, stepsOf } from './history.js';

function* importStream(history: History): Generator<string> {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
  for (const { time, author, changed } of stepsOf(history)) {
    yield `commit refs/heads/main\ncommitter ${author} <${author}@example.com> ${time} +0000\n${data('Save\n')}`;
    for (const [path, text] of changed) {
      yield text === null ? `D ${JSON.stringify(path)}\n` : `M 100644 inline ${JSON.stringify(path)}\n${data(text)}`;
    }
  }
}

/** Leaves `main` checked out, and the objects packed as tightly as git will pack them. */
export async function gitRepository(history: History, folder: string): Promise<void> {
  execFileSync('git', ['init', '--quiet', '--initial-branch=main', '--', folder]);
  const importer = spawn('git', ['fast-import', '--quiet'], { cwd: folder, stdio: ['pipe', 'inherit', 'inherit'] });
  const [[status]] = await Promise.all([
    once(importer, 'exit'),
    pipeline(Readable.from(importStream(history)), importer.stdin),
  ]);
  if (status !== 0) throw new Error(`git fast-import exited with ${status}.`);
  execFileSync('git', ['reset', '--quiet', '--hard'], { cwd: folder });
  execFileSync('git', ['gc', '--quiet', '--aggressive'], { cwd: folder });
}
