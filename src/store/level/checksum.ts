/** CRC-32C, which Level writes after every block and before every log record, and never checks in a table. */

const TABLE = new Int32Array(256);
TABLE[128] = 0x82f63b78;
for (let bit = 64; bit > 0; bit >>= 1) TABLE[bit] = (TABLE[bit * 2]! >>> 1) ^ (TABLE[bit * 2]! & 1 ? TABLE[128] : 0);
for (let byte = 3; byte < 256; byte++) TABLE[byte] = TABLE[byte & (byte - 1)]! ^ TABLE[byte & -byte]!;

const MASK = 0xa282ead8;

/** Level stores a checksum rotated and offset. */
function stored(state: number): number {
  return (((~state >>> 15) | (~state << 17)) + MASK) >>> 0;
}

function stateAfter(bytes: Uint8Array): number {
  let state = -1;
  for (let at = 0; at < bytes.length; at++) state = TABLE[(state ^ bytes[at]!) & 255]! ^ (state >>> 8);
  return state;
}

export function checksumOf(bytes: Uint8Array): number {
  return stored(stateAfter(bytes));
}

/** The shortest start of `bytes` that has the checksum which `expected` gives for its length. */
export function checkedLength(bytes: Uint8Array, expected: (length: number) => number): number | undefined {
  for (let length = 1, state = -1; length <= bytes.length; length++) {
    state = TABLE[(state ^ bytes[length - 1]!) & 255]! ^ (state >>> 8);
    if (stored(state) === expected(length)) return length;
  }
  return undefined;
}

/**
 * A copy of `bytes` that has the checksum, if one wrong byte, in them or in the checksum, explains why they do not.
 * A CRC is linear, so the difference between two is the CRC of the error alone. Run backwards, it shrinks to that
 * one byte at the place where it came in. It can be wrong, rarely, so what is stored has its own check as well.
 */
export function mended(bytes: Buffer, checksum: number): Buffer | undefined {
  const state = stateAfter(bytes);
  const wrongBits = stored(state) ^ checksum;
  if ([0, 8, 16, 24].some((shift) => (wrongBits & ~(255 << shift)) === 0)) return bytes;

  const byTopByte = new Uint8Array(256);
  for (let byte = 0; byte < 256; byte++) byTopByte[TABLE[byte]! >>> 24] = byte;
  const rotated = checksum - MASK;
  let error = state ^ ~((rotated >>> 17) | (rotated << 15));
  for (let at = bytes.length - 1; at >= 0; at--) {
    const byte = byTopByte[error >>> 24]!;
    error = ((error ^ TABLE[byte]!) << 8) | byte;
    if (error >>> 8 !== 0) continue;
    const copy = Buffer.from(bytes);
    copy[at] = copy[at]! ^ error;
    return copy;
  }
  return undefined;
}
