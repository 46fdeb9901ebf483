import { Cursor } from './cursor.js';

/** No instruction gives more than 64 bytes for three. */
const MOST_GROWTH = 22;

/** Undoes the compression that Level tries on each block of a table. It throws on malformed bytes. */
export function unsnappy(packed: Buffer): Buffer {
  const cursor = new Cursor(packed);
  const size = cursor.varint();
  if (!(size <= packed.length * MOST_GROWTH)) throw new RangeError('The block claims too great a size.');
  const plain = Buffer.alloc(size);
  const number = (width: number): number => cursor.bytes(width).readUIntLE(0, width);
  for (let at = 0; !cursor.isDone; ) {
    const tag = cursor.byte();
    const [kind, high] = [tag & 3, tag >> 2];
    if (kind === 0) {
      at += cursor.bytes(1 + (high < 60 ? high : number(high - 59))).copy(plain, at);
      continue;
    }
    const length = kind === 1 ? 4 + (high & 7) : high + 1;
    const back = kind === 1 ? ((high >> 3) << 8) | cursor.byte() : number(kind === 2 ? 2 : 4);
    if (back > at || at + length > size) throw new RangeError('The block copies from outside itself.');
    // A copy may overlap what it writes.
    for (const end = at + length; at < end; at++) plain[at] = plain[at - back]!;
  }
  return plain;
}
