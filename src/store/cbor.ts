/** Deterministic CBOR (RFC 8949, section 4.2.1), for values without floats or tags. */
import { Decoder } from 'cbor-x/decode';
import { Encoder } from 'cbor-x/encode';

export type Cbor =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | readonly Cbor[]
  | ReadonlyMap<string, Cbor | undefined>
  | { readonly [key: string]: Cbor | undefined };

const encoder = new Encoder({ useRecords: false, variableMapSize: true, tagUint8Array: false, mapsAsObjects: false });
// Maps stay Maps: as an object's key, an author called `__proto__` would be renamed.
const decoder = new Decoder({ useRecords: false, mapsAsObjects: false });

/** The order of encoded text keys: shorter first, then by byte. */
function byEncoding([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number {
  const [sizeA, sizeB] = [Buffer.byteLength(a), Buffer.byteLength(b)];
  if (sizeA !== sizeB) return sizeA - sizeB;
  if (sizeA === a.length && sizeB === b.length) return a < b ? -1 : 1;
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function integer(value: number | bigint): number | bigint {
  const whole = BigInt(value);
  // cbor-x writes a wide number as a float, and a narrow bigint in eight bytes.
  return whole >= 2n ** 32n || whole < -(2n ** 31n) ? whole : Number(whole);
}

function canonical(value: Cbor): unknown {
  if (typeof value === 'string') return value.toWellFormed();
  if (typeof value === 'number' || typeof value === 'bigint') return integer(value);
  if (value === null || typeof value === 'boolean' || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(canonical);
  const pairs: [string, unknown][] = [];
  for (const [key, field] of value instanceof Map ? value : Object.entries(value)) {
    if (field !== undefined) pairs.push([key.toWellFormed(), canonical(field)]);
  }
  return new Map(pairs.sort(byEncoding));
}

/** Fields that are `undefined` are left out. */
export function encode(value: Cbor): Buffer {
  // The encoder reuses its buffer.
  return Buffer.from(encoder.encode(canonical(value)));
}

/** Every map comes back as a `Map`, and integers above 32 bits as `bigint`. Throws on malformed bytes. */
export function decode(bytes: Uint8Array): Cbor {
  return decoder.decode(bytes);
}
