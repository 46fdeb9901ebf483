import { GroveError } from '../errors.js';

export type Refusal =
  | 'bad-pack'
  | 'bad-hash'
  | 'bad-change'
  | 'bad-commit'
  | 'bad-manifest'
  | 'missing-parent'
  | 'missing-object'
  | 'unsafe-path'
  | 'too-large';

const MEND_HISTORY =
  'Delete the branch grove-history on the remote, and sync from a copy of the project that has everything.';

/** Something arrived from a remote that cannot be taken in. */
export function refused(code: Refusal, what: string, hint = MEND_HISTORY): GroveError {
  return new GroveError(code, `The remote's history is refused: ${what}.`, { hint: `Nothing was taken in. ${hint}` });
}

export function newerFormat(what: string, format: number, known: number): GroveError {
  return new GroveError('newer-format', `${what} has format ${format}, and this Grove reads format ${known}.`, {
    hint: 'Install a newer Grove. Nothing was taken in.',
  });
}
