/** The real git, as a collaborator without Grove would use it. */
import { execFileSync } from 'node:child_process';
import { Folder, folder } from '../support/cli.js';

const PATH = process.env.PATH;

export function git(where: Folder | string, ...args: (string | { input?: string | Buffer; author?: string })[]) {
  const { input, author = 'Gita' } = args.find((arg) => typeof arg !== 'string') ?? {};
  const identity = ['-c', `user.name=${author}`, '-c', 'user.email=someone@example.com'];
  return execFileSync('git', [...identity, ...args.filter((arg) => typeof arg === 'string')], {
    cwd: typeof where === 'string' ? where : where.root,
    env: { ...process.env, PATH },
    input,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  }).trimEnd();
}

/** The path of a new bare repository. */
export function bare(branch = 'main') {
  const path = folder().path('remote.git');
  git('.', 'init', '--quiet', '--bare', '--initial-branch', branch, path);
  return path;
}

export class Checkout extends Folder {
  git = (...args: Parameters<typeof git> extends [unknown, ...infer Rest] ? Rest : never) => git(this, ...args);

  commit(message: string, files: Record<string, string | Uint8Array> = {}, author?: string) {
    this.write(files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message', message, { author });
    return this.git('rev-parse', 'HEAD');
  }

  /** Commits whatever has changed, and pushes it. */
  publish(message: string, files: Record<string, string | Uint8Array> = {}, author?: string) {
    const commit = this.commit(message, files, author);
    this.git('push', '--quiet', 'origin', 'HEAD');
    return commit;
  }
}

/** A plain `git clone`. */
export function checkout(remote: string, ...options: string[]) {
  const clone = new Checkout(folder().root);
  clone.git('clone', '--quiet', ...options, remote, '.');
  return clone;
}
