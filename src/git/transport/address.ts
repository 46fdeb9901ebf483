/** Where a remote is, with any secret taken out of its URL. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decoded } from '../../document/percent.js';
import { GroveError } from '../../errors.js';

export interface Credentials {
  readonly username: string;
  readonly password: string;
}

export interface Address {
  /** Safe to store and to print. */
  readonly url: string;
  /** What was taken out. It lasts for one command. */
  readonly typed?: Credentials;
}

export const isHttp = (url: string): boolean => /^https?:\/\//i.test(url);

/** Up to the last `@`: people paste passwords that hold an unescaped `@`, `/`, `#` or `?`. */
const WITH_PASSWORD = /^([a-z][a-z\d+.-]*:\/\/)([^/:[]*):(?!\d+\/)(.*)@/is;
const WITH_NAME = /^(https?:\/\/)([^/]*)@/i;

/** A path is from the process's working directory, and comes back absolute. */
export function addressOf(typed: string): Address {
  const text = typed.trim();
  const [found = '', scheme = '', name = '', password = ''] = WITH_PASSWORD.exec(text) ?? WITH_NAME.exec(text) ?? [];
  // Over HTTP a token often stands in the name's place, so the name goes too.
  const url = (isHttp(text) || !found ? scheme : `${scheme}${name}@`) + text.slice(found.length);
  if (url === '' || /^(?:[a-z][a-z\d+.-]*:\/\/)?(?:[^/@]*@)?-|^(?:ext|fd)::|\p{Cc}/iu.test(url)) {
    throw new GroveError('bad-url', `${JSON.stringify(url)} is not the address of a git repository.`, {
      hint: 'Give a URL or a path. For a folder whose name starts with a dash, put ./ before it.',
    });
  }
  if (found) return { url, typed: { username: decoded(name), password: decoded(password) } };
  if (/^~[/\\]/.test(url)) return { url: resolve(homedir(), url.slice(2)) };
  // Anything else may be an alias that only git's `insteadOf` can read.
  return { url: /^\.\.?(?:[/\\]|$)/.test(url) || existsSync(url) || existsSync(`${url}.git`) ? resolve(url) : url };
}

/** The URL's own, or else the environment's. Without either, git's credential helpers have their turn. */
export function credentialsFor({ url, typed }: Address): Credentials | undefined {
  if (!isHttp(url)) return undefined;
  const { GROVE_GIT_TOKEN: token, GROVE_GIT_USER: user } = process.env;
  if (typed?.password || !token) return typed;
  return { username: typed?.username || user || 'x-access-token', password: token };
}

/** What git or a server said, with no secret in it. */
export function redact(text: string, address: Address): string {
  const { username = '', password = '' } = credentialsFor(address) ?? address.typed ?? {};
  const secrets = [password, address.typed?.username === username && username.length > 7 ? username : '']
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)]);
  if (password) secrets.push(Buffer.from(`${username}:${password}`).toString('base64'));
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text).replace(/(:\/\/)[^/\s]*@/g, '$1');
}
