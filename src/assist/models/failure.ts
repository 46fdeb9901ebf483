import { codeOf, GroveError } from '../../errors.js';
import { hideKeys } from './keys.js';
import type { Environment } from './provider.js';

/** What a provider's SDK threw, in terms that do not depend on the provider. */
export interface Failure {
  readonly code: string;
  /** One line, with no key in it. */
  readonly cause: string;
  readonly hint: string;
  /** Whether the same call may succeed a little later. */
  readonly passing: boolean;
  /** How long the server asked to be left alone. */
  readonly waitMs?: number;
}

/** The fields that the SDKs' errors have between them. */
interface Thrown {
  readonly status?: number;
  readonly headers?: Headers;
  readonly type?: string;
  readonly code?: string;
  readonly errorCode?: string;
  readonly apiMessage?: string;
  readonly message?: string;
  readonly cause?: Thrown;
}

const NO_CREDIT = /insufficient_quota|credit.balance|(spend|usage)_limit|billing_error/;
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|ERR_INVALID_URL|UND_ERR_CONNECT_TIMEOUT)$/;
const DROPPED = /^(ECONNRESET|EPIPE|ETIMEDOUT|UND_ERR_SOCKET)$/;
const LONGEST_CAUSE = 500;

export function missingKey(variable: string): GroveError {
  return new GroveError('no-key', `${variable} is not set.`, {
    hint: 'Set it in your environment. With no key, use `grove context --copy`, any chat, and `grove try`.',
  });
}

export function diagnose(error: unknown, env: Environment): Failure {
  const thrown = (error ?? {}) as Thrown;
  let root = thrown;
  while (root.cause) root = root.cause;
  const said = thrown.apiMessage || root.message || codeOf(root) || String(error);
  const { status = 0, type } = thrown;
  const line = status && !said.startsWith(`${status}`) ? `${status} ${said}` : said;
  const cause = hideKeys(line, env).replace(/\s+/g, ' ').trim().slice(0, LONGEST_CAUSE);
  const lasting = (code: string, hint: string): Failure => ({ code, cause, hint, passing: false });

  // An empty account answers 429, like a rate limit, but no wait will help.
  if (status === 402 || (status && NO_CREDIT.test(`${type} ${thrown.code} ${thrown.errorCode} ${said}`))) {
    return lasting('model-no-credit', 'Add credit or raise the spending limit with the provider.');
  }
  if (status === 401 || status === 403) return lasting('model-denied', 'Check the key in your environment.');
  if (status === 404) return lasting('model-not-found', "Check the model's name, and that the server has it.");
  if (UNREACHABLE.test(codeOf(root) ?? '')) {
    return lasting('model-unreachable', 'Check that the server is running, its address, and your connection.');
  }
  const busy = status === 408 || status === 429 || status >= 500 || type === 'overloaded_error';
  if (busy || DROPPED.test(codeOf(root) ?? '')) {
    const waitMs = Number.parseFloat(thrown.headers?.get('retry-after') ?? '') * 1000;
    return {
      ...lasting('model-busy', 'Try again in a while.'),
      passing: thrown.headers?.get('x-should-retry') !== 'false',
      waitMs: waitMs >= 0 ? waitMs : undefined,
    };
  }
  const tooLong = status === 413 || /too long|context.(length|size|window)/i.test(said);
  return lasting('model-failed', tooLong ? 'Give a smaller --budget.' : 'Check the model and try again.');
}
