import { hash as digest } from 'node:crypto';

/** A SHA-256 address, as 64 lower-case hex digits. */
export type Hash = string;

export function hashOf(content: Uint8Array | string): Hash {
  return digest('sha256', content);
}

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
}

export function fromHex(hash: string): Buffer {
  return Buffer.from(hash, 'hex');
}

/** How an id is shown to a writer. */
export function short(id: string): string {
  return id.slice(0, 8);
}
