/** Replicas make random edits and sync in random order through a real bare repository. They must end up the same. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Grove, GroveError, type Progress } from '../src/index.js';
import { blobsOfEntry } from '../src/store/tree.js';

/** Refusals that a random move may meet, such as an undo with nothing to undo. A fault is anything else. */
const FAULTS = /damaged|^bad-|^missing-|impossible|unsafe|git-failed|push-refused|remote-busy|blob-absent/;
const INNER_PHASES = ['Checking changes', 'Reading commits', 'Writing commits', 'Packing changes'];

class Interruption extends Error {}

const documentOf = (output: string): string => `<output>\n\n${output}\n\n</output>\n\nNotes.\n`;

function git(folder: string, ...args: string[]): string {
  const identity = ['-c', 'user.name=visitor', '-c', 'user.email=visitor@example.com'];
  return execFileSync('git', [...identity, ...args], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
}

class Trial {
  readonly replicas: Grove[] = [];
  /** Every word that was typed. Each is typed once. */
  readonly words: string[] = [];
  readonly remote: string;
  interrupted = 0;

  constructor(
    private readonly folder: string,
    private state: number,
  ) {
    this.remote = join(folder, 'remote.git');
  }

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  private word(): string {
    this.words.push(`word${this.words.length}x`);
    return this.words.at(-1)!;
  }

  async start(count: number): Promise<void> {
    git(this.folder, 'init', '--bare', '--initial-branch=main', this.remote);
    const hook = '#!/bin/sh\n! grep -qsx "$1" refuse\n';
    mkdirSync(join(this.remote, 'hooks'), { recursive: true });
    writeFileSync(join(this.remote, 'hooks', 'update'), hook, { mode: 0o755 });
    let time = Date.UTC(2026, 0, 1);
    // The replicas' clocks disagree, and the last two have one author.
    const optionsOf = (at: number): { author: string; now: () => Date } => ({
      author: `writer${Math.min(at, count - 2)}`,
      now: () => new Date(++time - at * 60_000),
    });
    const first = await Grove.init(join(this.folder, '0'), optionsOf(0));
    for (const name of ['a.md', 'b.md', 'c.md']) {
      writeFileSync(join(first.root, name), documentOf(`One here. Two here.\n\nThree here, in ${name}.`));
    }
    const embeds = ['a', 'b', 'c'].map((name) => `\n<embed [src](./${name}.md)></embed>\n`);
    writeFileSync(join(first.root, 'main.md'), `# Title\n${embeds.join('')}`);
    await first.sync({ remote: this.remote });
    this.replicas.push(first);
    for (let at = 1; at < count; at++) {
      this.replicas.push(await Grove.clone(this.remote, join(this.folder, `${at}`), optionsOf(at)));
    }
    git(this.folder, 'clone', this.remote, 'visitor');
  }

  /** Types a word into an output or an embed, wherever chance has it. */
  private type(file: string): void {
    const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
    const places = [...text.split('<attempts>')[0]!.matchAll(/ here/g)];
    if (places.length === 0) return;
    const { index } = this.pick(places);
    writeFileSync(file, `${text.slice(0, index)} ${this.word()}${text.slice(index)}`);
  }

  private commitWithoutGrove(): void {
    const visitor = join(this.folder, 'visitor');
    git(visitor, 'pull', '--ff-only');
    this.type(join(visitor, this.pick(git(visitor, 'ls-files').trim().split('\n'))));
    git(visitor, 'commit', '--all', '--allow-empty', '--message', 'An edit on the web');
    git(visitor, 'push');
  }

  private async syncHalfway(grove: Grove): Promise<void> {
    const refuse = join(this.remote, 'refuse');
    const stop = this.pick([...INNER_PHASES, 'grove-history', 'main', 'main']);
    writeFileSync(refuse, `refs/heads/${stop}\n`);
    const onProgress = ({ phase }: Progress): void => {
      if (phase === stop) throw new Interruption();
    };
    try {
      await grove.sync({ onProgress });
    } catch (error) {
      if (!(error instanceof Interruption) && (error as GroveError).code !== 'protected-branch') throw error;
      this.interrupted++;
    } finally {
      rmSync(refuse);
    }
  }

  async step(): Promise<void> {
    const grove = this.pick(this.replicas);
    const paths = (await grove.files()).map(({ path }) => path);
    const path = this.pick(paths) ?? 'main.md';
    const branch = this.pick(['main', 'main', 'one', 'two']);
    const fresh = `${this.pick(['', 'part/'])}${this.pick([...'defg'])}.md`;
    const edit = (): void => this.type(join(grove.root, path));
    const sync = (): unknown => grove.sync();
    const propose = async (): Promise<string> => {
      const word = `word${this.words.length}x`;
      const { id } = await grove.propose(path, `A ${word} here.`);
      this.word();
      return id;
    };
    const moves: (() => unknown)[] = [
      ...[edit, edit, edit, edit, edit, sync, sync, sync, sync],
      async () => [edit(), await grove.save({ why: 'better' })],
      async () => grove.accept(await propose()),
      async () => grove.reject(await propose(), { why: 'no' }),
      async () => [await grove.create(fresh, { parent: 'main.md' }), await propose()],
      () => path === 'main.md' || grove.move(path, fresh),
      async () => path === 'main.md' || [await grove.save(), rmSync(join(grove.root, path), { force: true })],
      () => grove.switch(branch).catch(() => grove.switch(branch, { create: true })),
      () => grove.merge(branch),
      () => grove.archive(branch),
      () => grove.undo(),
      () => grove.resolve(path, { take: 'both' }),
      () => grove.sync({ push: false }),
      () => Promise.all(this.replicas.map((replica) => replica.sync())),
      () => this.syncHalfway(grove),
      () => this.syncHalfway(grove),
      () => this.commitWithoutGrove(),
    ];
    try {
      await this.pick(moves)();
    } catch (error) {
      if (!(error instanceof GroveError) || FAULTS.test(error.code)) throw error;
    }
  }
}

/** All that a replica has, in a form that can be compared. */
async function stateOf(grove: Grove): Promise<object> {
  const paths = (await grove.files()).map(({ path }) => path);
  const logs = [];
  for (const path of paths) logs.push(await grove.log(path));
  return {
    files: paths.map((path) => [path, readFileSync(join(grove.root, path), 'utf8')]),
    changes: await grove.changes(),
    branches: [await grove.branches(), await grove.branches({ archived: true })],
    logs,
  };
}

/** The words of every text that the history refers to. */
function wordsKept(grove: Grove): Promise<Set<string>> {
  return grove.project.read(({ history: { graph, branches, objects } }) => {
    const blobs = graph.between([], branches.heads()).flatMap((id) => {
      const { tree, log } = objects.change(id);
      const attempts = log.flatMap((entry) => (entry?.kind === 'attempt' ? [entry.blob] : []));
      return [...attempts, ...objects.tree(tree).entries.flatMap(blobsOfEntry)];
    });
    return new Set([...new Set(blobs)].flatMap((blob) => objects.text(blob).match(/word\d+x/g) ?? []));
  });
}

/** Throws unless the replicas converge, lose no word and go quiet. */
export async function converge(
  seed: number,
  steps: number,
): Promise<{ changes: number; words: number; interrupted: number }> {
  const folder = mkdtempSync(join(tmpdir(), 'grove-convergence-'));
  try {
    const trial = new Trial(folder, seed);
    await trial.start(3 + (seed % 3));
    for (let step = 0; step < steps; step++) await trial.step();

    const { replicas, remote, words, interrupted } = trial;
    for (const grove of replicas) await grove.switch('main');
    for (const grove of [...replicas, ...replicas]) await grove.sync();
    const refs = git(remote, 'show-ref');
    const late = await Grove.clone(remote, join(folder, 'late'));
    const expected = await stateOf(late);
    for (const grove of replicas) {
      const { sent, received } = await grove.sync();
      assert.deepEqual({ sent, received }, { sent: 0, received: 0 });
      assert.deepEqual(await stateOf(grove), expected);
    }
    assert.equal(git(remote, 'show-ref'), refs);
    const kept = await wordsKept(late);
    assert.deepEqual(
      words.filter((word) => !kept.has(word)),
      [],
    );
    git(remote, 'fsck', '--strict');
    git(join(folder, 'visitor'), 'pull', '--ff-only');
    return { changes: (await late.changes()).length, words: words.length, interrupted };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function benchConvergence(): Promise<void> {
  console.log('Convergence: 3 to 5 replicas and one git user, 250 random steps a seed');
  for (let seed = 101; seed <= 106; seed++) {
    const { changes, words, interrupted } = await converge(seed, 250);
    console.log(
      `  seed ${seed}: converged on ${changes} changes, with all ${words} words, after ${interrupted} interrupted syncs`,
    );
  }
}
