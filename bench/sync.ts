/** The cost of cloning a plain git repository, and of a small sync afterwards, beside a tenth of the same history. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gitRepository } from './git-repo.js';
import { busiestFile, generateHistory, type History, readHistory } from './history.js';
import { type Cost, grove, runWeighed } from './process.js';

const SYNCS = 11;
const PARAGRAPH =
  'The bench adds this paragraph, which is of a usual length for prose, to see what one edit costs to send.';

const git = (folder: string, ...args: string[]): Buffer => execFileSync('git', args, { cwd: folder, stdio: 'pipe' });
const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** One history: a bare repository, and a Grove clone of it. */
class Subject {
  readonly remote: string;
  readonly project: string;
  readonly seconds: number[] = [];
  readonly bytes: number[] = [];

  constructor(
    private readonly folder: string,
    readonly history: History,
  ) {
    this.remote = `${folder}.git`;
    this.project = `${folder}-grove`;
  }

  /** A whole process of the built command line. */
  private grove(...args: string[]): Cost {
    return runWeighed(grove(process.cwd(), ...args));
  }

  async clone(): Promise<Cost> {
    await gitRepository(this.history, this.folder);
    git(this.folder, 'clone', '--bare', '.', this.remote);
    return this.grove('clone', `file://${this.remote}`, this.project);
  }

  cloneAgain(): Cost {
    return this.grove('clone', this.remote, `${this.project}-2`);
  }

  /** Counts every byte that a push sends, on its way into the remote. */
  sync(): Cost & { readonly bytes: number } {
    const wire = `${this.folder}.wire`;
    writeFileSync(wire, '');
    // Git takes an address for a remote's name first, so a remote of that name can put `tee` in the way.
    const setting = `remote.file://${this.remote}.receivepack`;
    git(join(this.project, '.grove', 'git'), 'config', setting, `tee -a '${wire}' | git-receive-pack`);
    const cost = this.grove('-C', this.project, 'sync');
    const bytes = readFileSync(wire).length;
    if (bytes === 0) throw new Error('The push was not seen.');
    return { ...cost, bytes };
  }

  editAndSync(): void {
    appendFileSync(join(this.project, busiestFile(this.history)), `\n${PARAGRAPH} Round ${this.seconds.length}.\n`);
    const { seconds, bytes } = this.sync();
    this.seconds.push(seconds);
    this.bytes.push(bytes);
  }
}

export async function benchSync(historyFile: string | undefined): Promise<void> {
  const history = historyFile ? readHistory(historyFile) : generateHistory();
  const folder = mkdtempSync(join(tmpdir(), 'grove-bench-sync-'));
  const show = ({ seconds, processor, megabytes }: Cost): string =>
    `${seconds.toFixed(1)} s (${processor.toFixed(1)} s of processor), ${megabytes.toFixed(0)} MB`;
  const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} KB`;
  try {
    const whole = new Subject(join(folder, 'whole'), history);
    const tenth = new Subject(join(folder, 'tenth'), history.slice(0, Math.ceil(history.length / 10)));
    console.log(`Sync: ${history.length} saves of ${historyFile ?? 'a generated history'}`);
    console.log(`  clone of a plain git repository: ${show(await whole.clone())} (targets: 20 s, 500 MB)`);
    const first = whole.sync();
    console.log(`  first sync, which uploads the history once: ${show(first)}, ${kilobytes(first.bytes)} sent`);
    console.log(`  clone of the Grove remote: ${show(whole.cloneAgain())}`);
    await tenth.clone();
    tenth.sync();

    for (let round = 0; round < SYNCS; round++) for (const subject of [whole, tenth]) subject.editAndSync();
    const [long, short] = [median(whole.seconds), median(tenth.seconds)];
    console.log(`  sync of one paragraph: at most ${kilobytes(Math.max(...whole.bytes))} sent (target: 20 KB)`);
    console.log(
      `  its median time: ${long.toFixed(2)} s, ${(long / short).toFixed(2)}× that with a tenth of the history (target: 1.5×)`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
