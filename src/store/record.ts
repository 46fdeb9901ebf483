/** Objects are checked by their hash. Everything else is a record: CBOR, then a CRC-32 of its key and itself. */
import { crc32 } from 'node:zlib';
import { type Cbor, decode, encode } from './cbor.js';
import { damaged } from './damage.js';
import type { Key } from './database.js';

const checkOf = (key: Key, bytes: Buffer): number => crc32(bytes, crc32(Buffer.from(key, 'latin1')));

export function describeKey(key: Key): string {
  return JSON.stringify(Buffer.from(key, 'latin1').toString());
}

export function seal(key: Key, value: Cbor): Buffer {
  const bytes = encode(value);
  const check = Buffer.alloc(4);
  check.writeUInt32BE(checkOf(key, bytes));
  return Buffer.concat([bytes, check]);
}

export function isSealed(key: Key, value: Buffer): boolean {
  const end = value.length - 4;
  return end > 0 && checkOf(key, value.subarray(0, end)) === value.readUInt32BE(end);
}

export function unseal(key: Key, value: Buffer): Cbor {
  if (!isSealed(key, value)) throw damaged(`the record ${describeKey(key)} fails its checksum`);
  return decode(value.subarray(0, -4));
}
