/** Where a fault lies, and what to do about it. */
export interface ErrorDetails {
  /** From the project's root. */
  readonly path?: string;
  readonly line?: number;
  /** The next step, as a sentence. */
  readonly hint?: string;
  readonly cause?: unknown;
}

/**
 * A failure that a writer can act on. `code` is a stable kebab-case name;
 * `message` gives the place, the cause and the next step.
 */
export class GroveError extends Error {
  override readonly name = 'GroveError';
  readonly code: string;
  readonly path?: string;
  readonly line?: number;

  constructor(code: string, what: string, { path, line, hint, cause }: ErrorDetails = {}) {
    const place = path === undefined ? '' : `${path}${line === undefined ? '' : `:${line}`}: `;
    super(`${place}${what}${hint ? ` ${hint}` : ''}`, { cause });
    this.code = code;
    this.path = path;
    this.line = line;
  }
}

/** The `code` of a Node, Level or Grove error. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
