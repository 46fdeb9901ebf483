import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { truncate, widthOf, wrap } from '../../cli/terminal/layout.js';
import { paint, style, unstyled } from '../../cli/terminal/style.js';
import { diffLines } from '../../cli/terminal/word-diff.js';
import { diffWords } from '../../src/text/diff.js';
import { doc, project } from '../support/cli.js';
import { inTerminal, noTerminal } from '../support/terminal.js';

const ESC = '\x1b';

test.each([
  ['plain', 5],
  ['日本語', 6],
  ['cafe\u0301', 4],
  ['👩‍👩‍👧', 2],
  ['👍🏽', 2],
  ['❤️', 2],
  [style.bold('bold'), 4],
])('%s is %i columns wide', (text, width) => {
  expect(widthOf(text)).toBe(width);
});

test('wrapping keeps every character and never passes the width', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'word', ' ', '\n', '\t', '日', '😀', 'e\u0301', 'x'.repeat(30)),
    size: 'medium',
  });
  const property = fc.property(text, text, fc.integer({ min: 8, max: 40 }), (plain, bold, width) => {
    const lines = wrap(plain + style.bold(bold), width);
    expect(lines.filter((line) => widthOf(line) > width)).toEqual([]);
    expect(unstyled(lines.join('')).replace(/\s/g, '')).toBe((plain + bold).replace(/\s/g, ''));
  });
  fc.assert(property, { seed: 1 });
});

test('a style that is wrapped or cut does not leak', () => {
  expect(wrap(style.red('several short words'), 13)).toEqual([style.red('several short'), style.red('words')]);
  expect(truncate(style.red('several short words'), 9)).toBe(`${style.red('several')}…`);
});

test('no text can put a control character on the terminal', () => {
  const everyControl = String.fromCharCode(...Array.from({ length: 0xa0 }, (_, code) => code));
  expect(paint(everyControl, true).match(/\p{Cc}/gu)).toEqual(['\t', '\n']);
});

describe('a word diff without colour', () => {
  const shown = (before, after, look = {}) =>
    diffLines(diffWords(before, after), { width: 78, colour: false, ...look }).map(unstyled);

  test('marks what went and what came', () => {
    expect(shown('It was a dark night.\n', 'It was a warm night.\n')).toEqual(['It was a [-dark-]{+warm+} night.']);
  });

  test('leaves out what is far from an edit', () => {
    const far = 'Many words stand here unchanged. '.repeat(40);
    expect(shown(`${far}Old. ${far}`, `${far}New. ${far}`, { context: 20 })).toEqual([
      '… here unchanged. [-Old-]{+New+}. Many words stand …',
    ]);
  });

  test('shows a new paragraph break, but not a line that was only wrapped again', () => {
    expect(shown('One. Two.', 'One.\n\nTwo.').join('\n')).toContain('{+¶+}');
    expect(shown('One.\n\nTwo.', 'One. Two.')).toEqual(['One.[-¶-] Two.']);
    expect(shown('One. Two.', 'One. \nTwo.')).toEqual(['(only the spacing changed)']);
  });
});

describe.skipIf(noTerminal)('on a terminal', () => {
  test('there is colour, unless NO_COLOR is set', async () => {
    const here = await project({ 'a.md': doc('Words.') });
    const [coloured, plain] = [undefined, '1'].map((NO_COLOR) =>
      inTerminal(here, ['log', 'a.md'], { env: { NO_COLOR } }),
    );
    await Promise.all([coloured.exited(), plain.exited()]);
    expect(coloured.screen({ colour: true })).toContain(`${ESC}[32m`);
    expect(plain.screen({ colour: true })).toBe(coloured.screen());
  });

  test('escape codes in an output are shown, not obeyed', async () => {
    const terminal = inTerminal(await project({ 'a.md': doc(`Before${ESC}[2J after.`) }), ['show', 'a.md']);
    await terminal.exited();
    expect(terminal.screen()).toBe('Before␛[2J after.');
  });

  test('long output is paged with the store free, and printed if there is no pager', async () => {
    const here = await project({ 'a.md': doc(Array.from({ length: 99 }, (_, n) => `Line ${n}.`).join('\n')) });
    const paged = inTerminal(here, ['show', 'a.md'], { rows: 10 });
    expect(await paged.waitFor('Line 8.')).not.toContain('Line 98.');
    await here.grove('note', 'a.md', 'written while the pager is open');
    paged.press('q');
    expect(await paged.exited()).toBe(0);

    const unpaged = inTerminal(here, ['show', 'a.md'], { rows: 10, env: { PAGER: 'no-such-pager' } });
    await unpaged.exited();
    expect(unpaged.screen()).toContain('Line 98.');
  });
});
