/**
 * A delta is a run of instructions that build a target from a base. Each starts with a varint `2 × length + copy`:
 * a copy is followed by a varint offset into the base, an insert by its bytes.
 */

/** The shortest match worth a copy, and the spacing at which the base is indexed. */
const WINDOW = 12;

class Writer {
  private readonly chunks: Uint8Array[] = [];

  constructor(private readonly target: Uint8Array) {}

  private varint(value: number): void {
    const bytes: number[] = [];
    let rest = value;
    for (; rest > 127; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
    this.chunks.push(Uint8Array.of(...bytes, rest));
  }

  insert(start: number, end: number): void {
    if (end === start) return;
    this.varint((end - start) * 2);
    this.chunks.push(this.target.subarray(start, end));
  }

  copy(offset: number, length: number): void {
    if (length === 0) return;
    this.varint(length * 2 + 1);
    this.varint(offset);
  }

  finish(): Buffer {
    return Buffer.concat(this.chunks);
  }
}

function slot(bytes: Uint8Array, at: number, bits: number): number {
  let hash = 0;
  for (let step = 0; step < WINDOW; step++) hash = Math.imul(hash ^ bytes[at + step]!, 0x9e3779b1);
  return hash >>> (32 - bits);
}

/** How many bytes two buffers share at their starts, or at their ends, found with native comparisons. */
function shared(a: Uint8Array, b: Uint8Array, limit: number, fromEnd: boolean): number {
  const piece = (bytes: Uint8Array, from: number, to: number): Uint8Array =>
    fromEnd ? bytes.subarray(bytes.length - to, bytes.length - from) : bytes.subarray(from, to);
  let [low, high] = [0, limit];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (Buffer.compare(piece(a, low, middle), piece(b, low, middle)) === 0) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function makeDelta(base: Uint8Array, target: Uint8Array): Buffer {
  const limit = Math.min(base.length, target.length);
  const prefix = shared(base, target, limit, false);
  const suffix = shared(base, target, limit - prefix, true);
  const [baseEnd, targetEnd] = [base.length - suffix, target.length - suffix];

  const bits = Math.max(4, Math.ceil(Math.log2((baseEnd - prefix) / WINDOW + 1)) + 2);
  const index = new Int32Array(2 ** bits).fill(-1);
  for (let at = baseEnd - WINDOW; at >= prefix; at -= WINDOW) index[slot(base, at, bits)] = at;

  const writer = new Writer(target);
  writer.copy(0, prefix);
  let pending = prefix;
  for (let at = prefix; at + WINDOW <= targetEnd; ) {
    const from = index[slot(target, at, bits)]!;
    let ahead = 0;
    while (from >= 0 && at + ahead < targetEnd && base[from + ahead] === target[at + ahead]) ahead++;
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
