import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../src/document/encoding.js';
import { parse } from '../../src/document/parse.js';
import { seeded } from './notation.js';

const clean = '<output>\n\nCafé “au lait” – 5 €.\nÜber.\n\n</output>\n';
const crlf = clean.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['CRLF', Buffer.from(crlf)],
  ['CR', Buffer.from(clean.replaceAll('\n', '\r'))],
  ['a byte-order mark', Buffer.from(`\ufeff${clean}`)],
  ['UTF-16LE', utf16(`\ufeff${crlf}`)],
  ['UTF-16BE', utf16(`\ufeff${clean}`).swap16()],
  ['UTF-16 with no mark', utf16(clean)],
  ['no final newline', Buffer.from(clean.trimEnd())],
  ['mixed line ends', Buffer.from(clean.replace('€.\n', '€.\r\n'))],
  [
    'Windows-1252',
    Buffer.from(crlf.replace('“', '\x93').replace('”', '\x94').replace('–', '\x96').replace('€', '\x80'), 'latin1'),
  ],
])('a file with %s has the clean file’s output, and is written back byte for byte', (_, bytes) => {
  const { text, format } = decodeText(bytes);
  expect(parse(text).output.text).toBe(parse(clean).output.text);
  expect(encodeText(text, format, bytes)).toEqual(bytes);
});

test('new lines in a CRLF file end in CRLF', () => {
  const bytes = Buffer.from('a\r\n');
  expect(encodeText('a\nb\n', decodeText(bytes).format, bytes).toString()).toBe('a\r\nb\r\n');
});

test('a Windows-1252 file becomes UTF-8 when it gains a character that it cannot hold', () => {
  expect(encodeText('é字\n', { encoding: 'windows-1252' }).toString()).toBe('é字\n');
});

test.each([
  ['damaged UTF-8', Buffer.concat([Buffer.from('Café '), Buffer.of(0xff)])],
  ['Windows-1251', Buffer.from('cff0e8e2e5f2', 'hex')],
  ['UTF-32', Buffer.from('fffe000061000000', 'hex')],
  ['UTF-16 cut short', utf16('\ufeffab').subarray(0, -1)],
])('%s is not guessed at', (_, bytes) => {
  expect(decodeText(bytes)).toBeUndefined();
});

test('any text comes back from any format', () => {
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom('\n', 'é', '€', 'Ã', '©'), fc.string({ unit: 'grapheme' })),
  });
  const encoding = fc.constantFrom(
    {},
    { bom: true },
    { encoding: 'windows-1252' },
    { encoding: 'utf-16be', bom: true },
  );
  fc.assert(
    fc.property(text, encoding, fc.constantFrom(undefined, 'crlf', 'cr'), (typed, format, eol) => {
      expect(decodeText(encodeText(typed, { ...format, eol }))?.text).toBe(typed);
    }),
    seeded,
  );
});

test('any bytes are either refused or written back as the same text', () => {
  const byte = fc.oneof(fc.constantFrom(0, 10, 13, 13, 97, 97, 0xe9, 0xfe, 0xff, 0xef, 0xbb, 0xbf), fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte), (values) => {
      const bytes = Buffer.from(values);
      const decoded = decodeText(bytes);
      if (decoded) expect(decodeText(encodeText(decoded.text, decoded.format, bytes))?.text).toBe(decoded.text);
    }),
    seeded,
  );
});
