/** Small combinators between decoded CBOR and typed values. Reading checks every type, so a decoded object can be trusted. */

import { fromHex, type Hash, toHex } from '../hash.js';
import type { Cbor } from './cbor.js';

export interface Codec<T> {
  read(value: unknown): T;
  write(value: T): Cbor;
}

/** Fields that a later version added. They are written back as they came. */
export interface Extensible {
  readonly unknown?: ReadonlyMap<string, Cbor>;
}

function expected(what: string): never {
  throw new TypeError(`expected ${what}`);
}

export const text: Codec<string> = {
  read: (value) => (typeof value === 'string' ? value : expected('text')),
  write: (value) => value,
};

export const count: Codec<number> = {
  read(value) {
    const number = typeof value === 'bigint' ? Number(value) : value;
    return Number.isSafeInteger(number) && (number as number) >= 0 ? (number as number) : expected('a whole number');
  },
  write: (value) => value,
};

/** Present and true, or absent: one spelling for each value keeps hashes stable. */
export const flag: Codec<true> = {
  read: (value) => (value === true ? value : expected('true')),
  write: (value) => value,
};

export const hash: Codec<Hash> = {
  read: (value) => (value instanceof Uint8Array && value.length === 32 ? toHex(value) : expected('a hash')),
  write: fromHex,
};

export function oneOf<const T extends string>(...names: T[]): Codec<T> {
  return {
    read: (value) => (names.includes(value as T) ? (value as T) : expected(names.join(' or '))),
    write: (value) => value,
  };
}

export function list<T>(item: Codec<T>): Codec<readonly T[]> {
  return {
    read: (value) => (Array.isArray(value) ? value.map(item.read) : expected('a list')),
    write: (value) => value.map(item.write),
  };
}

export function pair<T>(item: Codec<T>): Codec<readonly [T, T]> {
  const items = list(item);
  return {
    read: (value) => ((value as unknown[])?.length === 2 ? (items.read(value) as [T, T]) : expected('a pair')),
    write: items.write,
  };
}

export function dictionary<T>(item: Codec<T>): Codec<ReadonlyMap<string, T>> {
  return {
    read(value) {
      if (!(value instanceof Map)) expected('a map');
      const result = new Map<string, T>();
      value.forEach((field, key) => {
        result.set(text.read(key), item.read(field));
      });
      return result;
    },
    write(value) {
      const result = new Map<string, Cbor>();
      value.forEach((field, key) => {
        result.set(key, item.write(field));
      });
      return result;
    },
  };
}

const DEEPEST = 64;

/** What this version does not know, it must still be able to write back. CBOR's tags can make rings and floats. */
export function plain(value: unknown, depth = 0, met = new Set<unknown>()): Cbor {
  const isSimple = value === null || ['string', 'boolean', 'bigint'].includes(typeof value);
  if (isSimple || Number.isInteger(value) || value instanceof Uint8Array) return value as Cbor;
  if (!(value instanceof Map || Array.isArray(value)) || met.has(value) || depth > DEEPEST) expected('a plain value');
  met.add(value);
  if (value instanceof Map) for (const key of value.keys()) text.read(key);
  for (const item of value.values()) plain(item, depth + 1, met);
  return value as Cbor;
}

type Fields<T> = { readonly [Key in Exclude<keyof T, 'unknown'>]-?: Codec<NonNullable<T[Key]>> };

/** A map with named fields, of which `required` must be there. */
export function record<T extends object>(fields: Fields<T>, required: readonly (keyof T & string)[]): Codec<T> {
  const codecs = new Map<string, Codec<unknown>>(Object.entries(fields));
  return {
    read(value) {
      if (!(value instanceof Map)) expected('a map');
      const result: Record<string, unknown> & { unknown?: Map<string, Cbor> } = {};
      value.forEach((field, key) => {
        const codec = codecs.get(key);
        if (codec) result[key] = codec.read(field);
        else result.unknown = (result.unknown ?? new Map()).set(text.read(key), plain(field));
      });
      for (const key of required) if (result[key] === undefined) expected(`the field "${key}"`);
      return result as T;
    },
    write(value) {
      const result = new Map((value as Extensible).unknown);
      for (const [key, codec] of codecs) {
        const field = (value as Record<string, unknown>)[key];
        if (field !== undefined) result.set(key, codec.write(field));
      }
      return result;
    },
  };
}
