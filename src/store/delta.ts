/**
 * A delta is a run of instructions that build a target from a base. Each starts with a varint `2 × length + copy`:
 * a copy is followed by a varint offset into the base, an insert by its bytes.
 */

/** The shortest match worth a copy, and the spacing at which the base is indexed. */
const WINDOW = 12;

/** Deltas are mostly short, and fresh memory for each would cost more than making it. */
const SPARE = { bytes: Buffer.allocUnsafeSlow(2 ** 16), index: new Int32Array(2 ** 14) };

class Writer {
  private bytes: Buffer = SPARE.bytes;
  private size = 0;

  constructor(private readonly target: Uint8Array) {}

  private reserve(length: number): void {
    if (this.size + length <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes.subarray(0, this.size)], 2 * (this.size + length));
  }

  private varint(value: number): void {
    this.reserve(8);
    let rest = value;
    for (; rest > 127; rest = Math.floor(rest / 128)) this.bytes[this.size++] = (rest % 128) | 128;
    this.bytes[this.size++] = rest;
  }

  insert(start: number, end: number): void {
    if (end === start) return;
    this.varint((end - start) * 2);
    this.reserve(end - start);
    this.bytes.set(this.target.subarray(start, end), this.size);
    this.size += end - start;
  }

  copy(offset: number, length: number): void {
    if (length === 0) return;
    this.varint(length * 2 + 1);
    this.varint(offset);
  }

  finish(): Buffer {
    return Buffer.from(this.bytes.subarray(0, this.size));
  }
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function slot(view: DataView, at: number, bits: number): number {
  let hash = 0;
  for (let step = 0; step < WINDOW; step += 4) {
    hash = Math.imul((hash >>> 15) ^ hash ^ view.getInt32(at + step, true), 0x9e3779b1);
  }
  return hash >>> (32 - bits);
}

/** How many bytes two buffers share at their starts, or at their ends, found with native comparisons. */
function shared(a: Uint8Array, b: Uint8Array, limit: number, fromEnd: boolean): number {
  const agree = (from: number, to: number): boolean =>
    fromEnd
      ? Buffer.prototype.compare.call(a, b, b.length - to, b.length - from, a.length - to, a.length - from) === 0
      : Buffer.prototype.compare.call(a, b, from, to, from, to) === 0;
  let [low, high] = [0, limit];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (agree(low, middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** How many bytes are the same from two offsets on. */
function matching(a: DataView, from: number, b: DataView, at: number, most: number): number {
  let length = 0;
  while (length + 4 <= most && a.getInt32(from + length) === b.getInt32(at + length)) length += 4;
  while (length < most && a.getUint8(from + length) === b.getUint8(at + length)) length++;
  return length;
}

export function makeDelta(base: Uint8Array, target: Uint8Array): Buffer {
  const limit = Math.min(base.length, target.length);
  const prefix = shared(base, target, limit, false);
  const suffix = shared(base, target, limit - prefix, true);
  const [baseEnd, targetEnd] = [base.length - suffix, target.length - suffix];

  const bits = Math.max(4, Math.ceil(Math.log2((baseEnd - prefix) / WINDOW + 1)) + 2);
  const index = (2 ** bits > SPARE.index.length ? new Int32Array(2 ** bits) : SPARE.index).fill(-1, 0, 2 ** bits);
  const [old, fresh] = [viewOf(base), viewOf(target)];
  for (let at = baseEnd - WINDOW; at >= prefix; at -= WINDOW) index[slot(old, at, bits)] = at;

  const writer = new Writer(target);
  writer.copy(0, prefix);
  let pending = prefix;
  for (let at = prefix; at + WINDOW <= targetEnd; ) {
    const from = index[slot(fresh, at, bits)]!;
    const ahead = from < 0 ? 0 : matching(old, from, fresh, at, Math.min(targetEnd - at, base.length - from));
    if (ahead < WINDOW) {
      at++;
      continue;
    }
    let behind = 0;
    while (at - behind > pending && base[from - behind - 1] === target[at - behind - 1]) behind++;
    writer.insert(pending, at - behind);
    writer.copy(from - behind, behind + ahead);
    at += ahead;
    pending = at;
  }
  writer.insert(pending, targetEnd);
  writer.copy(baseEnd, suffix);
  return writer.finish();
}

/**
 * Throws a RangeError on a malformed delta, or one that would build more than `limit` bytes.
 * `allocate` gives the room for the result.
 */
export function applyDelta(
  base: Uint8Array,
  delta: Uint8Array,
  limit: number,
  allocate: (size: number) => Buffer = Buffer.allocUnsafe,
): Buffer {
  const pieces: Uint8Array[] = [];
  let at = 0;
  let size = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; at < delta.length && scale < 2 ** 42; scale *= 128) {
      const byte = delta[at++]!;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new RangeError('The delta is cut short.');
  };
  while (at < delta.length) {
    const head = varint();
    const length = Math.floor(head / 2);
    const source = head % 2 ? base : delta;
    const start = head % 2 ? varint() : at;
    size += length;
    if (length === 0 || start + length > source.length) throw new RangeError('The delta reaches past its source.');
    if (size > limit) throw new RangeError('The delta builds too much.');
    // A plain view costs a fraction of a Buffer's.
    pieces.push(new Uint8Array(source.buffer, source.byteOffset + start, length));
    if (head % 2 === 0) at += length;
  }
  const target = allocate(size);
  for (let index = 0, offset = 0; offset < size; offset += pieces[index++]!.length) target.set(pieces[index]!, offset);
  return target;
}
