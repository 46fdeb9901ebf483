/** Files that only save time. Any of them may be missing, stale, damaged or unwritable. */
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';

/** What is cached may get run, so a file that belongs to someone else counts as missing. */
export function readCached(path: string): Buffer | undefined {
  try {
    const descriptor = openSync(path, 'r');
    try {
      return process.getuid && fstatSync(descriptor).uid !== process.getuid() ? undefined : readFileSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

/** False if it could not be written. */
export function writeCached(path: string, bytes: Buffer): boolean {
  const temporary = `${path}.${process.pid}`;
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    descriptor = openSync(temporary, 'wx', 0o600);
    try {
      writeFileSync(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
    return true;
  } catch {
    if (descriptor !== undefined) rmSync(temporary, { force: true });
    return false;
  }
}

const CHECK_BYTES = 4;

/** Adds a checksum that starts from `seed`, which stands for whatever the bytes were derived from. */
export function sealed(bytes: Buffer, seed: number): Buffer {
  const check = Buffer.alloc(CHECK_BYTES);
  check.writeUInt32BE(crc32(bytes, seed));
  return Buffer.concat([bytes, check]);
}

/** Undefined if the bytes are damaged, or were sealed with another seed. */
export function unsealed(cached: Buffer | undefined, seed: number): Buffer | undefined {
  const bytes = cached?.subarray(0, -CHECK_BYTES);
  return bytes?.length && cached!.readUInt32BE(bytes.length) === crc32(bytes, seed) ? bytes : undefined;
}
