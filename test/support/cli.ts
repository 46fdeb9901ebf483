/** Runs the built command line (`npm run build:cli`) in temporary folders. */
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const GROVE = join(import.meta.dirname, '..', '..', 'dist', 'grove.cjs');

export interface RunOptions {
  readonly input?: string | Uint8Array;
  readonly env?: Record<string, string | undefined>;
}

export interface Ran {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
  /** Standard output, undecoded. */
  readonly bytes: Buffer;
}

export const environment = (env: RunOptions['env'] = {}) => ({
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  GROVE_AUTHOR: 'writer',
  ...env,
});

export class Folder {
  constructor(readonly root: string) {}

  path = (path: string) => join(this.root, path);
  read = (path: string) => readFileSync(this.path(path), 'utf8');
  /** The same commands, run from a subfolder. */
  in = (path: string) => new Folder(this.path(path));

  write(files: Record<string, string | Uint8Array>) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), content);
    }
  }

  replace(path: string, from: string, to: string) {
    if (!this.read(path).includes(from)) throw new Error(`${path} does not hold "${from}"`);
    this.write({ [path]: this.read(path).replace(from, () => to) });
  }

  /** Starts a command that keeps running. It is killed when the test ends. */
  start(args: readonly string[], { env }: RunOptions = {}) {
    const child = spawn(process.execPath, [GROVE, ...args], { cwd: this.root, env: environment(env) });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  }

  /** Runs a command, whatever comes of it. */
  run(args: readonly string[], options: RunOptions = {}): Promise<Ran> {
    const child = this.start(args, options);
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    child.stdout.on('data', (chunk) => stdout.push(chunk));
    child.stderr.on('data', (chunk) => stderr.push(chunk));
    child.stdin.on('error', () => {}).end(options.input);
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (code) => {
        const bytes = Buffer.concat(stdout);
        resolve({ code, bytes, stdout: bytes.toString(), stderr: Buffer.concat(stderr).toString() });
      });
    });
  }

  /** Runs a command that must succeed, and gives its standard output. Options may follow the words. */
  async grove(...words: (string | RunOptions)[]) {
    const args = words.filter((word) => typeof word === 'string');
    const ran = await this.run(
      args,
      words.find((word) => typeof word !== 'string'),
    );
    if (ran.code !== 0) throw new Error(`grove ${args.join(' ')} exited ${ran.code}\n${ran.stderr}${ran.stdout}`);
    return ran.stdout;
  }

  async json(...words: (string | RunOptions)[]) {
    return JSON.parse(await this.grove('--json', ...words));
  }
}

/** A folder that is removed when the test ends. */
export function folder(files: Record<string, string | Uint8Array> = {}) {
  const made = new Folder(realpathSync(mkdtempSync(join(tmpdir(), 'grove-cli-'))));
  onTestFinished(() => rmSync(made.root, { recursive: true, force: true, maxRetries: 5 }));
  made.write(files);
  return made;
}

/** A folder with these files, after `grove init`. */
export async function project(files: Record<string, string | Uint8Array> = {}) {
  const made = folder(files);
  await made.grove('init');
  return made;
}

export const doc = (output: string, input = '') => `<output>\n\n${output}\n\n</output>\n${input && `\n${input}\n`}`;
export const embed = (path: string) => `<embed [src](./${path})></embed>\n`;
