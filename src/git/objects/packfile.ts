/**
 * Git's packfiles and their indexes (version 2). isomorphic-git writes them without deltas, and loads a whole pack to
 * read one object, whose size it cannot tell beforehand. Here a read costs the same however large the pack is.
 */
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { constants, crc32, deflateSync, inflateSync } from 'node:zlib';
import { Recent } from '../../recent.js';
import { Cursor, varint } from './delta.js';
import type { GitType, Oid } from './encoding.js';

const TYPES = [undefined, 'commit', 'tree', 'blob', 'tag'] as const;
const OFFSET_DELTA = 6;
const NAMED_DELTA = 7;
const INDEX_HEADER = Buffer.of(255, 116, 79, 99, 0, 0, 0, 2);
/** How much of an object, at least, is read with its header. */
const FIRST_READ = 640;
const SHORT = 4096;
/** The deltas of one file lie side by side, so headers are read a page at a time. */
const PAGE = 2 ** 14;
const NAMES_START = INDEX_HEADER.length + 256 * 4;

/** An object as a pack holds it: whole, with a type, or a delta against an offset in the pack or an object's name. */
export interface Packed {
  readonly type?: GitType;
  readonly base?: number | Oid;
  /** Of the object, or of the delta. */
  readonly size: number;
  /** Where its deflated bytes begin. */
  readonly start: number;
  /** The first of them, which for most objects are all. */
  readonly deflated: Buffer;
}

function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}

/** The first bytes of a zlib stream. */
export function inflateStart(deflated: Buffer): Buffer {
  return inflateSync(deflated.subarray(0, 512), { finishFlush: constants.Z_SYNC_FLUSH });
}

let opened = 0;

export class Packfile {
  /** Tells it from any other that is or was open. */
  readonly serial: number = opened++;
  private readonly index: number;
  private readonly pack: number;
  private readonly fanOut: Buffer;
  private readonly indexSize: number;
  /** An object's size is mostly asked for just before the object. A short delta has to be inflated for both. */
  private latest?: { readonly offset: number; readonly packed: Packed; inflated?: Buffer };
  /** Parts of the index, by the first byte of their names. */
  private readonly buckets = new Recent<{ names: Buffer; offsets: Buffer }>(8 * 2 ** 20);

  private readonly pages = new Recent<Buffer>(512);

  /** `name` is the path without `.idx` or `.pack`. */
  constructor(name: string) {
    this.pack = openSync(`${name}.pack`, 'r');
    this.index = openSync(`${name}.idx`, 'r');
    this.indexSize = fstatSync(this.index).size;
    this.fanOut = readAt(this.index, INDEX_HEADER.length, 256 * 4);
  }

  close(): void {
    closeSync(this.index);
    closeSync(this.pack);
  }

  offsetOf(oid: Oid): number | undefined {
    const name = Buffer.from(oid, 'hex');
    const upTo = (byte: number): number => (byte < 0 ? 0 : this.fanOut.readUInt32BE(byte * 4));
    const [first, count] = [upTo(name[0]! - 1), upTo(255)];
    const [key, size] = [oid.slice(0, 2), upTo(name[0]!) - first];
    if (size * 24 > this.indexSize) throw new RangeError('its index counts more objects than it has');
    const read = (start: number, width: number): Buffer => readAt(this.index, start + first * width, size * width);
    const { names, offsets } =
      this.buckets.get(key) ??
      this.buckets.set(key, { names: read(NAMES_START, 20), offsets: read(NAMES_START + count * 24, 4) }, size * 24);
    let at = names.indexOf(name);
    while (at > 0 && at % 20 !== 0) at = names.indexOf(name, at + 1);
    if (at < 0) return undefined;
    const offset = offsets.readUInt32BE((at / 20) * 4);
    if (offset < 2 ** 31) return offset;
    return Number(readAt(this.index, NAMES_START + count * 28 + (offset - 2 ** 31) * 8, 8).readBigUInt64BE());
  }

  at(offset: number): Packed {
    if (this.latest?.offset !== offset) this.latest = { offset, packed: this.readHeader(offset) };
    return this.latest.packed;
  }

  private readHeader(offset: number): Packed {
    const within = offset % PAGE;
    const key = String(offset - within);
    const page = this.pages.get(key) ?? this.pages.set(key, readAt(this.pack, offset - within, PAGE + FIRST_READ));
    const header = new Cursor(page.subarray(within));
    const first = header.byte();
    const code = (first >> 4) & 7;
    const size = (first & 15) + (first & 128 ? header.varint() * 16 : 0);
    let base: number | Oid | undefined;
    if (code === NAMED_DELTA) base = header.take(20).toString('hex');
    if (code === OFFSET_DELTA) {
      let [back, byte] = [-1, 128];
      while (byte & 128) {
        byte = header.byte();
        back = (back + 1) * 128 + (byte & 127);
      }
      base = offset - back;
    }
    return { type: TYPES[code], base, size, start: offset + header.at, deflated: header.bytes.subarray(header.at) };
  }

  inflate(packed: Packed): Buffer {
    const { latest } = this;
    if (latest?.packed !== packed || packed.size > SHORT) return this.inflateAnew(packed);
    latest.inflated ??= this.inflateAnew(packed);
    return latest.inflated;
  }

  private inflateAnew({ start, size, deflated: first }: Packed): Buffer {
    const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) };
    // A pack does not say how long the deflated bytes are. Text shrinks, so the first guess is nearly always enough.
    for (let length = size + 128; ; length *= 4) {
      const deflated = length <= first.length ? first.subarray(0, length) : readAt(this.pack, start, length);
      try {
        return inflateSync(deflated, options);
      } catch (error) {
        if (deflated.length < length || length > 4 * size + 4096) throw error;
      }
    }
  }

  /** At least the first bytes. */
  inflateStart(packed: Packed): Buffer {
    return packed.size > SHORT ? inflateStart(packed.deflated) : this.inflate(packed);
  }
}

/** The most deltas that Grove stacks on one object, as git does by default. */
export const LONGEST_CHAIN = 50;

/** An object to pack. With a `base`, which stands earlier in the same pack, `data` is a delta. */
export interface Packable {
  readonly type: GitType;
  readonly base?: Oid;
  readonly data: Buffer;
}

function uint32s(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [at, value] of values.entries()) bytes.writeUInt32BE(value, at * 4);
  return bytes;
}

function sealed(chunks: readonly Buffer[]): Buffer {
  const digest = createHash('sha1');
  for (const chunk of chunks) digest.update(chunk);
  return Buffer.concat([...chunks, digest.digest()]);
}

function distance(back: number): Buffer {
  const bytes = [back & 127];
  for (let rest = back >>> 7; rest > 0; rest >>>= 7) bytes.unshift(128 | (--rest & 127));
  return Buffer.from(bytes);
}

/** The objects must come to less than 2 GiB. */
export function encodePackfile(objects: ReadonlyMap<Oid, Packable>): { name: string; pack: Buffer; index: Buffer } {
  const chunks = [Buffer.from('PACK'), uint32s([2, objects.size])];
  const places = new Map<Oid, { offset: number; check: number }>();
  let offset = 12;
  for (const [oid, { type, base, data }] of objects) {
    const high = data.length >>> 4;
    const first = (high ? 128 : 0) | ((base ? OFFSET_DELTA : TYPES.indexOf(type)) << 4) | (data.length & 15);
    const entry = Buffer.concat([
      Buffer.of(first),
      ...(high ? [varint(high)] : []),
      ...(base ? [distance(offset - places.get(base)!.offset)] : []),
      deflateSync(data),
    ]);
    places.set(oid, { offset, check: crc32(entry) });
    chunks.push(entry);
    offset += entry.length;
  }
  const pack = sealed(chunks);

  const oids = [...places.keys()].sort();
  const fanOut = new Array<number>(256).fill(0);
  for (const oid of oids) fanOut[Number.parseInt(oid.slice(0, 2), 16)]!++;
  for (let byte = 1; byte < 256; byte++) fanOut[byte]! += fanOut[byte - 1]!;
  const index = sealed([
    INDEX_HEADER,
    uint32s(fanOut),
    Buffer.from(oids.join(''), 'hex'),
    uint32s(oids.map((oid) => places.get(oid)!.check)),
    uint32s(oids.map((oid) => places.get(oid)!.offset)),
    pack.subarray(-20),
  ]);
  return { name: `pack-${pack.subarray(-20).toString('hex')}`, pack, index };
}
