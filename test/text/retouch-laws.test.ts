/** Laws for edits that bring no new word, such as a capital or a comma, in text that the other side moves, cuts or wraps. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mergeWhole } from '../../src/document/merge-head.js';
import { flatten, isSettled } from '../../src/text/mergeable.js';
import { asNotes, asOutput, merge, show } from './notation.js';
import { runs } from './writing.js';

/** Each word with a number is in one sentence only, so a mark beside it can be traced. */
const SENTENCES = [0, 1, 2, 3, 4].map(
  (n) => `Ann${n} said "go${n} home${n}" to the very${n} old${n} man${n}, who${n} isn't${n} in -- or out${n} now${n}.`,
);

/** What an edit finds in its sentence, and what it puts there. */
const RETOUCHES = {
  word: [/old(\d)/, 'young$1'],
  capitals: [/old(\d)/, 'OLD$1'],
  'small letter': [/Ann(\d)/, 'ann$1'],
  comma: [/very(\d)/, 'very$1,'],
  semicolon: [/man(\d),/, 'man$1;'],
  stop: [/now(\d)\./, 'now$1!'],
  'new stop': [/man(\d), who/, 'man$1. Who'],
  emphasis: [/out(\d)/, '*out$1*'],
  brackets: [/very(\d)/, '(very$1)'],
  quotes: [/"(go\d home\d)"/, '“$1”'],
  apostrophe: [/isn't(\d)/, 'isn’t$1'],
  dash: [/-- or out(\d)/, '— or out$1'],
};
const TRIMS = {
  'cut word': [/ very\d/, ''],
  'cut comma': [/(man\d),/, '$1'],
};

const wrapped = (text, isWrapped, indent = '') => (isWrapped ? text.replace(/ (?=the|who)/g, `\n${indent}`) : text);
const LAYOUTS = {
  sentences: (all, wraps) => `${wrapped(all.join(' '), wraps)}\n`,
  lines: (all, wraps) => `${wrapped(all.join('\n'), wraps)}\n`,
  paragraphs: (all, wraps) => `${wrapped(all.join('\n\n'), wraps)}\n`,
  'paragraphs of two': (all, wraps) =>
    `${wrapped(all.map((one, at) => (at ? (at % 2 ? ' ' : '\n\n') : '') + one).join(''), wraps)}\n`,
  bullets: (all, wraps) => all.map((one) => `- ${wrapped(one, wraps, '  ')}\n`).join(''),
  numbers: (all, wraps) => all.map((one, at) => `${at + 1}. ${wrapped(one, wraps, '   ')}\n`).join(''),
  rows: (all) => `| a | b |\n| - | - |\n${all.map((one) => `| ${one.replace(' to ', ' | to ')} |\n`).join('')}`,
  'a cell': (all) => `| a | b |\n| - | - |\n| x | ${all.join(' ')} |\n`,
};

const editsOf = (...kinds) =>
  fc.array(fc.record({ kind: fc.constantFrom(...kinds), at: fc.nat(4), to: fc.nat(4) }), {
    minLength: 1,
    maxLength: 3,
  });

/** A side's text, with the pieces that its edits typed. */
function written(layout, edits) {
  const all = [...SENTENCES];
  const typed = [];
  for (const { kind, at, to } of edits) {
    const index = at % all.length;
    const [pattern, replacement] = RETOUCHES[kind] ?? TRIMS[kind] ?? [];
    if (kind === 'move') all.splice(to, 0, ...all.splice(index, 1));
    if (kind === 'drop') all.splice(index, 1);
    if (!pattern?.test(all[index])) continue;
    if (kind in RETOUCHES) typed.push(all[index].match(pattern)[0].replace(pattern, replacement));
    all[index] = all[index].replace(pattern, replacement);
  }
  const wraps = edits.some(({ kind }) => kind === 'wrap');
  return { text: layout(all, wraps), typed: typed.filter((piece) => all.join(' ').includes(piece)) };
}

/** The text with the first side of every conflict, and with the last. */
const readings = (merged) =>
  [0, -1].map((index) => flatten(merged, ({ sides }) => sides.at(index).text).replace(/\s+/g, ' '));

describe.each([
  ['an output', asOutput, ''],
  ['notes', asNotes, ''],
  ['a root', mergeWhole, '<embed [src](a.md) id="k"></embed>\n\n'],
])('in %s', (_, how, above) => {
  describe.each(Object.entries(LAYOUTS))('laid out as %s', (_, layout) => {
    const merged = (...sides) => merge(how, ...[written(layout, []), ...sides].map(({ text }) => above + text));

    test('what a side typed is in the result, or in a side of a conflict', () => {
      const retouches = Object.keys(RETOUCHES);
      const upheavals = ['move', 'move', 'drop', 'wrap'];
      const mixed = editsOf(...retouches, ...Object.keys(TRIMS), ...upheavals, ...upheavals);
      fc.assert(
        fc.property(fc.oneof(editsOf(...retouches), mixed), fc.oneof(editsOf(...upheavals), mixed), (...edits) => {
          const sides = edits.map((own) => written(layout, own));
          const result = merged(...sides);
          // The other side's edit may stand within a piece, so only the marks and capitals next to a word are sought.
          const all = sides.flatMap(({ typed }) => typed.flatMap((piece) => piece.match(/— or out\d|\S*\d\S*/g)));
          // A mark or a capital may go with the word that it is on, if that is deleted. A new word never does.
          const isDeleted = (piece) =>
            sides.some(
              ({ text }) => !new RegExp(piece.match(/[a-z]+\d/i)[0].replace(/old/i, '(old|young)'), 'i').test(text),
            );
          const pieces = all.filter((piece) => piece.includes('young') || !isDeleted(piece));
          const lost = pieces.filter((piece) => !readings(result).some((text) => holds(text, piece)));
          expect(lost, show(result)).toEqual([]);
        }),
        runs(40),
      );
    });

    test('what a side cut does not come back with a move, unless in a conflict', () => {
      fc.assert(
        fc.property(editsOf(...Object.keys(TRIMS), 'drop'), editsOf('move', 'move', 'wrap'), (...edits) => {
          const [cutter, mover] = edits.map((own) => written(layout, own));
          const result = merged(cutter, mover);
          const piecesOf = (text) => new Set(text.match(/\w+\d,?/g));
          if (isSettled(result)) expect(piecesOf(show(result)), show(result)).toEqual(piecesOf(cutter.text));
        }),
        runs(20),
      );
    });
  });
});

/** Whether the text has the piece, perhaps with further marks in it. */
function holds(text, piece) {
  const parts = piece.match(/[a-z]+\d?|./gi).map((part) => part.replace(/[.*()]/, '\\$&'));
  return new RegExp(parts.join('[*(),]*')).test(text);
}
