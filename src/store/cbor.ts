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

interface Field {
  readonly key: string;
  /** Of the key, in bytes. */
  readonly size: number;
  readonly value: unknown;
}

/** The order of encoded text keys: shorter first, then by byte. */
function byEncoding(a: Field, b: Field): number {
  if (a.size !== b.size) return a.size - b.size;
  if (a.size === a.key.length && b.size === b.key.length) return a.key < b.key ? -1 : 1;
  return Buffer.compare(Buffer.from(a.key), Buffer.from(b.key));
}

function integer(value: number | bigint): number | bigint {
  if (typeof value === 'number' && value === value >>> 0) return value >>> 0;
  const whole = BigInt(value);
  // cbor-x writes a wide number as a float, and a narrow bigint in eight bytes.
  return whole >= 2n ** 32n || whole < -(2n ** 31n) ? whole : Number(whole);
}

function canonical(value: Cbor): unknown {
  if (typeof value === 'string') return value.toWellFormed();
  if (typeof value === 'number' || typeof value === 'bigint') return integer(value);
  if (value === null || typeof value === 'boolean' || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(canonical);
  const fields: Field[] = [];
  const add = (field: Cbor | undefined, key: string): void => {
    if (field !== undefined)
      fields.push({ key: key.toWellFormed(), size: Buffer.byteLength(key), value: canonical(field) });
  };
  if (value instanceof Map) value.forEach(add);
  else for (const [key, field] of Object.entries(value)) add(field, key);
  const sorted = new Map<string, unknown>();
  for (const field of fields.sort(byEncoding)) sorted.set(field.key, field.value);
  return sorted;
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
