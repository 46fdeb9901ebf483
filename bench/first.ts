/** What a newcomer meets after a clone: the first of each command, a blame after one more save, and the room it takes. */
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { BARE_NODE, type Command, git, grove, race, run } from './process.js';
import { SETTLING_MS } from './speed.js';
import { bytesIn, type Subject } from './subject.js';

const ROUNDS = 21;

/** For a history of many files, such as the book, and for one of a single file, such as the blog. */
type Targets = readonly [many: number | undefined, single: number | undefined];

/** Gives a function that puts the cache back as it is now. */
export function cacheRestorer(project: string): () => void {
  const [cache, copy] = [join(project, '.grove', 'cache'), `${project}-cache`];
  if (existsSync(cache)) cpSync(cache, copy, { recursive: true });
  return () => {
    rmSync(cache, { recursive: true, force: true });
    if (existsSync(copy)) cpSync(copy, cache, { recursive: true });
  };
}

function bytesUnder(folder: string): number {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.reduce((sum, { parentPath, name }) => sum + statSync(join(parentPath, name)).size, 0);
}

/** `project` is a fresh clone of the subject, and is edited. */
export async function benchFirst(subject: Subject, project: string): Promise<void> {
  const { file } = subject;
  const repository = await subject.git();
  const isSingle = subject.history.every(({ files }) => Object.keys(files).every((path) => path === file));
  const row = (measure: string, figures: string, ratio: number, targets: Targets): void => {
    const target = targets[isSingle ? 1 : 0];
    const verdict = target === undefined ? '' : `  ${ratio <= target ? 'within' : 'MISSES'} ${target}×`;
    console.log(`  ${measure.padEnd(48)}${figures.padStart(20)}${ratio.toFixed(2).padStart(7)}×${verdict}`);
  };
  const compare = (measure: string, own: Command, other: Command, targets: Targets): void => {
    const timings = race([own, other], ROUNDS);
    const [ours, theirs] = [timings.get(own)!.median, timings.get(other)!.median];
    row(measure, `${(ours * 1000).toFixed(0)} ms, ${(theirs * 1000).toFixed(0)} ms`, ours / theirs, targets);
  };

  const text = readFileSync(join(project, file), 'utf8');
  const word = /\b[a-z]{9,}\b/.exec(text.slice(text.length / 2))?.[0] ?? 'the';
  const prepare = cacheRestorer(project);
  const first = (...args: string[]): Command => ({ ...grove(project, ...args), prepare });
  await setTimeout(SETTLING_MS);
  compare('first log <file> -n 20, to node -e 0', first('log', file, '-n', '20'), BARE_NODE, [3, 3]);
  const search = git(repository, 'log', '-i', `-G${word}`);
  compare('first grep -i, to git log -i -G', first('grep', '-i', word), search, [1, undefined]);
  const patches = git(repository, 'log', '-p', '--word-diff', '--', file);
  compare('first log <file> -p, to git log -p --word-diff', first('log', file, '-p'), patches, [undefined, 1]);
  compare('first blame, to git blame', first('blame', file), git(repository, 'blame', '--', file), [6, 2]);

  const blame = grove(project, 'blame', file);
  for (const command of [first('grep', '-i', word), grove(project, 'log', file), blame]) run(command);
  const all = bytesUnder(join(project, '.grove'));
  const pack = bytesIn(join(repository, '.git', 'objects', 'pack'), /\.(pack|idx)$/);
  const sizes = `${(all / 1e6).toFixed(2)} MB, ${(pack / 1e6).toFixed(2)} MB`;
  row(".grove after grep, log and blame, to git's pack", sizes, all / pack, [3.5, 4]);

  let saves = 0;
  const save = (): void => {
    const now = readFileSync(join(project, file), 'utf8');
    const at = now.indexOf('\n', now.length / 2) + 1;
    writeFileSync(join(project, file), `${now.slice(0, at)}One more line, number ${++saves}.\n${now.slice(at)}`);
    run(grove(project, 'save'));
  };
  compare('blame after one more save, to a warm blame', { ...blame, prepare: save }, blame, [1.2, 1.2]);
}
