/** Transport by isomorphic-git, over HTTP(S), for a machine without git. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { GitAuth, GitProgressEvent, HttpClient, PushResult } from 'isomorphic-git';
import { request } from 'isomorphic-git/http/node';
import { codeOf } from '../../errors.js';
import type { Oid } from '../objects/encoding.js';
import { fs, isomorphicGit } from '../objects/library.js';
import { type Address, credentialsFor } from './address.js';
import { failure } from './failure.js';
import type { Listing, Transport, TransportOptions } from './transport.js';

const HEADS = 'refs/heads/';

interface Call {
  readonly http: HttpClient;
  readonly url: string;
  readonly onAuth: () => GitAuth | undefined;
}

export class HttpGit implements Transport {
  constructor(
    private readonly gitdir: string,
    private readonly address: Address,
    private readonly options: TransportOptions,
  ) {}

  private async call<T>(work: (call: Call) => Promise<T>): Promise<T> {
    try {
      return await work({ http: { request }, url: this.address.url, onAuth: () => credentialsFor(this.address) });
    } catch (error) {
      throw failure(`${(error as Error).message || codeOf(error)}`, this.address);
    } finally {
      // isomorphic-git keeps refs of its own, by name. Grove has no use for them, and a name may come to clash.
      rmSync(join(this.gitdir, 'refs', 'remotes'), { recursive: true, force: true });
    }
  }

  async list(): Promise<Listing> {
    const git = await isomorphicGit();
    const refs = await this.call((call) => git.listServerRefs({ ...call, symrefs: true, protocolVersion: 1 }));
    const heads = refs.filter(({ ref }) => ref.startsWith(HEADS));
    return {
      branches: new Map(heads.map(({ ref, oid }) => [ref.slice(HEADS.length), oid])),
      head: refs.find(({ ref }) => ref === 'HEAD')?.target?.slice(HEADS.length),
    };
  }

  async fetch([first]: readonly string[]): Promise<void> {
    const git = await isomorphicGit();
    const onProgress = ({ loaded, total }: GitProgressEvent): void =>
      this.options.onProgress?.({ phase: 'Downloading', done: loaded, total });
    const { gitdir } = this;
    // It fetches every branch at once, or else just one.
    await this.call((call) => git.fetch({ ...call, fs, gitdir, remoteRef: HEADS + first, onProgress }));
  }

  async push(branches: ReadonlyMap<string, Oid>): Promise<Map<string, string>> {
    const git = await isomorphicGit();
    const rejected = new Map<string, string>();
    const [{ gitdir }, cache] = [this, {}];
    for (const [done, [name, oid]] of [...branches].entries()) {
      this.options.onProgress?.({ phase: 'Uploading', done, total: branches.size });
      const said: string[] = [];
      const onMessage = (line: string): void => void said.push(line);
      await this.call(async (call) => {
        try {
          await git.push({ ...call, fs, gitdir, cache, ref: oid, remoteRef: HEADS + name, onMessage });
        } catch (error) {
          const { result } = (error as { data?: { result?: PushResult } }).data ?? {};
          if (result) rejected.set(name, [result.refs[HEADS + name]?.error ?? result.error, ...said].join('\n'));
          else if (codeOf(error) === 'PushRejectedError') rejected.set(name, 'non-fast-forward');
          else throw error;
        }
      });
    }
    return rejected;
  }
}
