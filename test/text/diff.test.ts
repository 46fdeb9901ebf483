import fc from 'fast-check';
import { expect, test } from 'vitest';
import { align } from '../../src/text/align.js';
import { diffWords, distance } from '../../src/text/diff.js';
import { similarity } from '../../src/text/similarity.js';
import { countWords, wordsOf } from '../../src/text/words.js';
import { runs, threeTexts } from './writing.js';

const shown = (before, after) =>
  diffWords(before, after)
    .map(({ kind, text }) => ({ same: text, removed: `[-${text}-]`, added: `{+${text}+}` })[kind])
    .join('');

test.each([
  ['a changed word', 'a red barn', 'a blue barn', 'a [-red-]{+blue+} barn'],
  ['a changed Chinese character', '天下雨了', '天下雪了', '天下[-雨-]{+雪+}了'],
  ['a new sentence, whole', 'The cat sat.', 'The dog ran. The cat sat.', '{+The dog ran. +}The cat sat.'],
  [
    'a rewritten phrase as one',
    'so rain fell on the old roof',
    'so we saw all the new people',
    'so [-rain fell on the old roof-]{+we saw all the new people+}',
  ],
  ['a moved line end, and no word', 'one two\nthree', 'one\ntwo three', 'one[- -]{+\n+}two[-\n-]{+ +}three'],
])('a word diff shows %s', (_, before, after, expected) => {
  expect(shown(before, after)).toBe(expected);
});

test('the pieces of any diff join to both texts, and none is empty, repeated or half a character', () => {
  const anything = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', '\r', '.', '雨', '😀', '😁', 'é') });
  const pairs = fc.oneof(
    fc.tuple(anything, anything),
    threeTexts.map(({ base, left }) => [base, left]),
  );
  fc.assert(
    fc.property(pairs, ([before, after]) => {
      const pieces = diffWords(before, after);
      const without = (kind) => pieces.flatMap((piece) => (piece.kind === kind ? [] : piece.text)).join('');
      expect([without('added'), without('removed')]).toEqual([before, after]);
      expect(
        pieces.every(({ kind, text }, i) => text !== '' && text.isWellFormed() && kind !== pieces[i - 1]?.kind),
      ).toBe(true);
    }),
    runs(1000),
  );
});

test('an alignment too costly to make exactly still turns one sequence into the other', () => {
  const [a, b] = [1, 2].map((seed) => fc.sample(fc.nat(3000), { seed, numRuns: 5000, unbiased: true }).map(String));
  const rebuilt = [...a];
  for (const { from, to, start, end } of align(a, b).reverse()) rebuilt.splice(from, to - from, ...b.slice(start, end));
  expect(rebuilt).toEqual(b);
});

test('distance counts the words removed and added, and ignores wrapping', () => {
  expect(distance('a red barn', 'a big blue barn')).toBe(3);
  expect(distance('one two\nthree', 'one\ntwo three')).toBe(0);
});

test('similarity runs from nothing shared to the same', () => {
  expect([similarity('a b', 'c d'), similarity('a b', 'a c'), similarity('a b', 'a, b')]).toEqual([0, 1 / 3, 1]);
});

test('words keep their apostrophes, hyphens and decimals, and a Chinese character counts as one', () => {
  expect(wordsOf("**Don't** re-wrap 3.5 cafés.")).toEqual(["Don't", 're-wrap', '3.5', 'cafés']);
  expect(countWords('下雨了, again')).toBe(4);
});
