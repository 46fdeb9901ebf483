import * as cborg from 'cborg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/store/cbor.js';

const EDGES = [23, 24, 255, 256, 65_535, 65_536, 2 ** 31, 2 ** 32 - 1, 2 ** 32, Number.MAX_SAFE_INTEGER];
// The format has no negative integers.
const integer = fc.oneof(fc.maxSafeNat(), fc.constantFrom(...EDGES));
const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('__proto__', '10', '9', 'é', 'zz', '\ufeffa'));
const bytes = fc.uint8Array().chain((array) => fc.constantFrom(array, Buffer.from(array)));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constant(null), fc.boolean(), integer, text, bytes),
    fc.array(tie('value')),
    fc.array(fc.tuple(text, tie('value'))).map((pairs) => new Map(pairs)),
  ),
}));
const seeded = { seed: 3, numRuns: 1000 };
const hex = (array) => Buffer.from(array).toString('hex');
const second = (item) => hex(cborg.encode(item, cborg.rfc8949EncodeOptions));

test('any value has the bytes that a second library gives it', () => {
  fc.assert(
    fc.property(value, (item) => void expect(hex(encode(item))).toBe(second(item))),
    seeded,
  );
});

test('any value that is read is written back as the same bytes', () => {
  fc.assert(
    fc.property(value, (item) => void expect(hex(encode(decode(encode(item))))).toBe(hex(encode(item)))),
    seeded,
  );
});

test.each([23, 24, 31, 32, 63, 64, 85, 86, 255, 256, 21_846, 65_536])(
  'a length of %i is in its shortest form',
  (length) => {
    const map = new Map(Array.from({ length }, (_, index) => [String(index), index]));
    const texts = ['a', 'é', '字'].map((character) => character.repeat(length));
    for (const item of [...texts, Buffer.alloc(length), Array(length).fill(0), map]) {
      expect(hex(encode(item))).toBe(second(item));
    }
  },
);

test('an object is a map without its undefined fields', () => {
  expect(hex(encode({ bb: 1, c: undefined, d: 2 }))).toBe(second({ d: 2, bb: 1 }));
});

test('bytes that are cut short are refused', () => {
  fc.assert(
    fc.property(value, (item) => void expect(() => decode(encode(item).subarray(0, -1))).toThrow()),
    seeded,
  );
});
