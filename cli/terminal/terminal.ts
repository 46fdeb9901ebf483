import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { Progress } from '../../src/api/sharing.js';
import { GroveError } from '../../src/errors.js';
import type { Piece } from '../../src/text/diff.js';
import { Channel, isTerminal } from './channel.js';
import { hang, table, truncate } from './layout.js';
import { oneLine, paint, style, visible } from './style.js';
import { type DiffLook, diffLines } from './word-diff.js';

/** Prose is hard to read in lines longer than this. */
const WIDEST = 100;
const CLEAR_LINE = '\r\x1b[K';
const PROGRESS_INTERVAL = 80;

/** JSON escapes the lower control characters by itself, but not the upper ones. */
function jsonLine(value: unknown, compact = true): string {
  const text = JSON.stringify(value ?? null, null, compact ? undefined : 2);
  return `${text.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}\n`;
}

/**
 * All that a command says and asks. Results go to standard output, and everything else to standard error. Strings may
 * carry `style`s, and anyone's text: control characters are shown, never sent.
 */
export class Terminal {
  /** The call had `--json`. */
  wantsJson = false;
  /** The project's folder, once it is known. */
  root?: string;
  private readonly results = new Channel(1);
  private readonly remarks = new Channel(2);
  private readonly warned = new Set<string>();
  private held?: string[];
  private shownProgress?: { readonly phase: string; readonly time: number };

  get width(): number {
    return Math.min(this.results.width, WIDEST);
  }

  get colour(): boolean {
    return this.results.colour;
  }

  /** Someone is watching the results. */
  get isTerminal(): boolean {
    return this.results.isTerminal;
  }

  /** Someone is there to answer `choose` and `ask`. */
  get interactive(): boolean {
    return !this.wantsJson && this.results.isTerminal && isTerminal(0);
  }

  /** A path of the project, as the writer would type it in the current folder. */
  path(fromRoot: string): string {
    const path = this.root || isAbsolute(fromRoot) ? relative('.', resolve(this.root ?? '.', fromRoot)) : fromRoot;
    return oneLine(path.replaceAll(sep, '/')) || '.';
  }

  // Results

  /** Part of a line, as when a reply streams in. */
  write(text: string): void {
    this.emit(paint(text, this.colour));
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  lines(lines: readonly string[]): void {
    if (lines.length > 0) this.line(lines.join('\n'));
  }

  /** Wraps a text to the terminal's width, behind a prefix such as `'  '` or `'why: '`. */
  wrapped(text: string, first = '', rest?: string): void {
    this.lines(hang(first, text, this.width, rest));
  }

  table(rows: readonly (readonly string[])[], indent = ''): void {
    this.lines(table(rows, this.width, indent));
  }

  /** A word diff, with long unchanged runs left out unless `context` is Infinity. */
  diff(
    pieces: readonly Piece[],
    { indent = '', ...look }: Partial<DiffLook> & { readonly indent?: string } = {},
  ): void {
    const lines = diffLines(pieces, { width: this.width - indent.length, colour: this.colour, ...look });
    this.lines(lines.map((line) => (indent + line).trimEnd()));
  }

  /** A text that is itself the result: byte for byte into a pipe or a file, and made safe on a terminal. */
  exact(text: string): void {
    this.emit(this.isTerminal ? visible(text.replaceAll('\r\n', '\n')) : text);
  }

  /** One JSON value, on one line unless a person is reading and `compact` is not set. */
  json(value: unknown, { compact = !this.isTerminal } = {}): void {
    this.emit(jsonLine(value, compact));
  }

  /** It goes where errors go, and also where a program is waiting for JSON. */
  jsonError(error: unknown): void {
    this.endProgress();
    if (!this.isTerminal) this.results.send(jsonLine({ error }));
    this.remarks.send(jsonLine({ error }));
  }

  /** Bytes for a pipe or a file. */
  bytes(bytes: Uint8Array): void {
    this.results.send(bytes);
  }

  /** Sends what `print` writes through the pager, if it is more than a screenful. */
  async paged(print: () => void | Promise<void>): Promise<void> {
    if (!this.results.isCapable) return print();
    const held: string[] = [];
    this.held = held;
    try {
      await print();
    } finally {
      this.held = undefined;
    }
    const text = held.join('');
    const rows = text.split('\n', this.results.height + 1).length;
    const fits = rows <= this.results.height && text.length < this.results.height * this.results.width * 2;
    this.endProgress();
    if (fits || !(await import('./programs.js')).page(text)) this.emit(text);
  }

  private emit(text: string): void {
    if (this.held) return void this.held.push(text);
    this.endProgress();
    this.results.send(text);
  }

  // Remarks

  /** Something worth saying that is no part of the result. */
  note(text: string, label = ''): void {
    this.endProgress();
    const lines = this.remarks.isTerminal ? hang(label, text, Math.min(this.remarks.width, WIDEST)) : [label + text];
    this.remarks.write(`${lines.join('\n')}\n`);
  }

  /** A warning is given once, however often a command comes upon it. */
  warn(message: string): void {
    if (!this.warned.has(message)) this.note(message, style.yellow('warning: '));
    this.warned.add(message);
  }

  /** Redraws one line on a terminal, until anything else is written. Pass it as `onProgress`. */
  readonly progress = ({ phase, done, total }: Progress): void => {
    const [shown, time] = [this.shownProgress, Date.now()];
    if (!this.remarks.isCapable || (shown?.phase === phase && time - shown.time < PROGRESS_INTERVAL)) return;
    this.shownProgress = { phase, time };
    const count = total ? ` ${done}/${total} (${Math.floor((100 * done) / total)}%)` : done ? ` ${done}` : '…';
    this.remarks.send(CLEAR_LINE);
    this.remarks.write(style.dim(truncate(oneLine(phase) + count, this.remarks.width - 1)));
  };

  endProgress(): void {
    if (this.shownProgress) this.remarks.send(CLEAR_LINE);
    this.shownProgress = undefined;
  }

  // Questions

  /** Asks for one key, given as `{ a: 'accept', s: 'skip' }`. Undefined on Escape, Ctrl-C or Ctrl-D. */
  async choose<Key extends string>(choices: Readonly<Record<Key, string>>): Promise<Key | undefined> {
    this.requireKeyboard();
    const keys = Object.keys(choices) as Key[];
    const offers = keys.map((key) => `${style.bold(style.cyan(`[${key}]`))} ${oneLine(choices[key])}`);
    // No-break spaces keep each key on the line of its meaning.
    const menu = hang('', offers.map((offer) => offer.replaceAll(' ', '\xa0')).join('  '), this.width - 4).join('\n');
    const prompt = (): void => this.remarks.write(`${menu.replaceAll('\xa0', ' ')} ${style.dim('›')} `);
    const key = await (await import('./keyboard.js')).readKey(keys, prompt);
    this.remarks.write(`${key ?? ''}\n`);
    return key;
  }

  /** Asks for a line of text. Undefined on Ctrl-C or Ctrl-D. */
  async ask(question: string): Promise<string | undefined> {
    this.requireKeyboard();
    return (await import('./keyboard.js')).readLine(paint(`${style.bold(question)} `, this.remarks.colour));
  }

  /** Opens a text in `$VISUAL` or `$EDITOR`, in a temporary file of the given name, and gives back what was saved. */
  async edit(text: string, name = 'text.md'): Promise<string> {
    this.endProgress();
    return (await import('./programs.js')).edit(text, name);
  }

  /** Aborts on Ctrl-C, on a request to terminate, or when the reader of the results has gone. A second Ctrl-C kills. */
  interruption(): AbortSignal {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, abort);
    this.results.onClosed = abort;
    return controller.signal;
  }

  private requireKeyboard(): void {
    this.endProgress();
    if (!isTerminal(0)) throw new GroveError('usage', 'This asks questions, and needs a terminal.');
  }
}
