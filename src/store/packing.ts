/** How an object's bytes lie in Level: whole or as a delta, deflated or not. */
import { deflateRawSync, inflateRawSync, type ZlibOptions } from 'node:zlib';
import { fromHex, type Hash } from '../hash.js';
import { applyDelta, makeDelta } from './delta.js';

const DEFLATED = 1;
const DELTA = 2;
const DELTA_HEADER = 1 + 2 + 32;

/** Setting zlib up costs more than the rest of reading a short delta, so it has to save this many bytes. */
const LEAST_SAVING = 56;
const SHORT = 2048;

/** Above any file that Grove takes, even after UTF-8 has tripled it. */
export const LARGEST_OBJECT = 64 * 2 ** 20;

export interface Base {
  readonly hash: Hash;
  readonly bytes: Buffer;
}

/** The object that a value is a delta against, and how many revisions it lies from a whole one. */
export interface Link {
  readonly base?: Hash;
  readonly generation: number;
}

export function linkOf(value: Buffer): Link {
  if (!(value[0]! & DELTA)) return { generation: 0 };
  return { generation: value.readUInt16BE(1), base: value.toString('hex', 3, DELTA_HEADER) };
}

/** New text is mostly the old text's words in another order, so the base serves as deflate's dictionary. */
function dictionaryOf(base: Buffer | undefined): { dictionary?: Buffer } {
  return base?.length ? { dictionary: base.subarray(-32_768) } : {};
}

/** Most of the time that a short text takes goes on clearing zlib's tables, so they are made no larger than it needs. */
function roomFor(bytes: Buffer, base: Buffer | undefined): ZlibOptions {
  const windowBits = Math.min(15, Math.ceil(Math.log2(bytes.length + (base?.length ?? 0) + 512)));
  return { windowBits, memLevel: 5, chunkSize: bytes.length + 64 };
}

function squeeze(bytes: Buffer, base?: Buffer): [flags: number, bytes: Buffer] {
  if (bytes.length < 1.5 * LEAST_SAVING) return [0, bytes];
  const deflated = deflateRawSync(bytes, {
    level: bytes.length > 2 ** 20 ? 1 : 9,
    ...(bytes.length < SHORT && roomFor(bytes, base)),
    ...dictionaryOf(base),
  });
  return deflated.length < Math.min(bytes.length * 0.9, bytes.length - LEAST_SAVING)
    ? [DEFLATED, deflated]
    : [0, bytes];
}

function inflate(bytes: Buffer, base: Buffer | undefined): Buffer {
  const chunkSize = Math.max(256, Math.min(bytes.length * 4, 2 ** 20));
  return inflateRawSync(bytes, { maxOutputLength: LARGEST_OBJECT * 2, chunkSize, ...dictionaryOf(base) });
}

export function packWhole(bytes: Buffer): Buffer {
  const [flags, payload] = squeeze(bytes);
  return Buffer.concat([Uint8Array.of(flags), payload]);
}

/**
 * Falls back on the whole object where that is no larger. A short delta of a tree or a change is `mostlyHashes`, which
 * zlib cannot shrink.
 */
export function packDelta(bytes: Buffer, base: Base, generation: number, mostlyHashes = false): Buffer {
  const delta = makeDelta(base.bytes, bytes);
  const [flags, payload] = mostlyHashes && delta.length < SHORT / 4 ? [0, delta] : squeeze(delta, base.bytes);
  const header = Uint8Array.of(flags | DELTA, generation >> 8, generation & 255);
  const value = Buffer.concat([header, fromHex(base.hash), payload]);
  if (value.length * (mostlyHashes ? 2 : bytes.length < SHORT ? 3 : 8) < bytes.length) return value;
  const whole = packWhole(bytes);
  return whole.length <= value.length ? whole : value;
}

export function unpack(value: Buffer, base: Buffer | undefined, allocate?: (size: number) => Buffer): Buffer {
  const stored = value.subarray(value[0]! & DELTA ? DELTA_HEADER : 1);
  const payload = value[0]! & DEFLATED ? inflate(stored, base) : stored;
  return base ? applyDelta(base, payload, LARGEST_OBJECT, allocate) : payload;
}
