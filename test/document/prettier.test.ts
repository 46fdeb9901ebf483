import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { readId } from '../../src/document/front-matter.js';
import { embedsIn, parse } from '../../src/document/parse.js';
import { render } from '../../src/document/render.js';
import { rewritten } from './notation.js';

const ENDINGS = [
  'Plain *stress*.',
  '> A quote.',
  '* one\n* two',
  '1. one\n   - nested',
  '> - a list in a quote',
  '| a | b |\n|---|---|\n| 1 | 2 |',
  '```\ncode\n```',
  '# A heading',
  'Note[^1]\n\n[^1]: A footnote.',
  '[a]: https://example.org',
  'A line that is long enough to be wrapped again by a formatter that has been told to wrap all prose.',
];
const letters = (text) => text.replace(/[^\p{L}\d]/gu, '');

describe.each([
  ['padded', '\n\n'],
  ['tight', '\n'],
])('after Prettier, %s blocks', (_, pad) => {
  describe.each(['preserve', 'always', 'never'])('with prose wrap %s', (proseWrap) => {
    const prettier = (text) => format(text, { parser: 'markdown', proseWrap });

    test.each(ENDINGS)('that end in %j are found, and settle', async (body) => {
      const embed = `<embed [src](./my_long_folder_name/a_b.md) id="_a_b-c_">${pad}${body}${pad}</embed>`;
      const file = `---\nid: "k3"\n---\n<output>${pad}${body}${pad}</output>\n\n${embed}\n\n${embed}\n\n<attempts>\n\n> Old.\n\n</attempts>\n`;
      const formatted = await prettier(file);
      const { output, input, attempts } = parse(formatted);
      expect(readId(formatted)).toBe('k3');
      expect(letters(output.text)).toBe(letters(body));
      expect(attempts.trim()).toBe('> Old.');
      const found = { src: './my_long_folder_name/a_b.md', id: '_a_b-c_', body: letters(body) };
      expect(embedsIn(input).map(({ src, id, body }) => ({ src, id, body: letters(body) }))).toEqual([found, found]);

      const second = rewritten(await prettier(rewritten(formatted)));
      expect(await prettier(second)).toBe(second);
      expect(rewritten(second)).toBe(second);
    });
  });
});

test('labelled blocks survive Prettier', async () => {
  const parsed = parse('<output>x</output>\n\n<embed [src](a.md)></embed>\n');
  const text = 'One.\n\n</output>\n\n</embed>\n\nTwo.\n';
  const input = parsed.input.map((part) => (typeof part === 'string' ? part : { ...part, body: text }));
  const file = render({ ...parsed, output: { ...parsed.output, text }, input });
  expect(await format(file, { parser: 'markdown' })).toBe(file);
});
