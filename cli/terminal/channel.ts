/** Standard output or standard error. */
import { fstatSync, writeSync } from 'node:fs';
import { codeOf } from '../../src/errors.js';
import { paint } from './style.js';

/** Node's own streams take milliseconds to set up, so only a device gets one. */
export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  try {
    if (process.platform !== 'win32' && !fstatSync(descriptor).isCharacterDevice()) return false;
  } catch {
    return false;
  }
  return Boolean((descriptor === 0 ? process.stdin : descriptor === 1 ? process.stdout : process.stderr).isTTY);
}

export class Channel {
  /** Called once, when the reader has gone. Whatever is written after that is dropped. */
  onClosed?: () => void;
  private closed = false;
  private terminal?: boolean;

  constructor(private readonly descriptor: 1 | 2) {}

  get isTerminal(): boolean {
    this.terminal ??= isTerminal(this.descriptor);
    return this.terminal;
  }

  /** It is a terminal that understands escape codes. */
  get isCapable(): boolean {
    return this.isTerminal && process.env.TERM !== 'dumb';
  }

  get colour(): boolean {
    return this.isCapable && !process.env.NO_COLOR;
  }

  get width(): number {
    return (this.isTerminal && this.stream.columns) || 80;
  }

  get height(): number {
    return (this.isTerminal && this.stream.rows) || 24;
  }

  private get stream(): NodeJS.WriteStream {
    return this.descriptor === 1 ? process.stdout : process.stderr;
  }

  write(styled: string): void {
    this.send(paint(styled, this.colour));
  }

  /** Writes exactly what it is given. */
  send(data: string | Uint8Array): void {
    if (this.isTerminal) return void this.stream.write(data);
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let sent = 0; sent < bytes.length && !this.closed; ) {
      try {
        sent += writeSync(this.descriptor, bytes, sent);
      } catch (error) {
        const code = codeOf(error);
        if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
        else if (code !== 'EPIPE' && code !== 'EOF' && code !== 'ECONNRESET') throw error;
        else {
          this.closed = true;
          this.onClosed?.();
        }
      }
    }
  }
}
