import { describe, expect, test } from 'vitest';
import { emptied, holdsText, newEmbed, retarget, writeEmbed } from '../../src/document/embed.js';
import { findEmbeds, parse } from '../../src/document/parse.js';
import { render } from '../../src/document/render.js';
import { blocksOf, E, O, rewritten } from './notation.js';

describe('an output block', () => {
  test.each([
    '<output>\n\nText.\n\n</output>\n',
    '<output>\nText.\n</output>',
    '<Output>\nText.\n</OUTPUT>\n',
    '<output >\nText.\n</output >\n',
    '<output>Text.</output>\n',
    '<output> Text. </output> and a note\n',
    '# A title\n\n\n<output>\n\n\nText.\n\n\n</output>\n\nNotes.\n',
    '---\nid: a\n---\n<output>\nText.\n</output>\n',
    '  <output>\nText.\n  </output>\n',
  ])('is found in %j, and written back as typed', (text) => {
    expect(parse(text).output?.text).toBe('Text.\n');
    expect(rewritten(text)).toBe(text);
  });

  test('keeps its first line’s indentation and its last line’s spaces', () => {
    expect(parse(O('    code\nbreak  ')).output?.text).toBe('    code\nbreak  \n');
  });

  test.each(['```js\nlet a', '~~~', 'Half <!-- typed', 'One ` tick', '````\n```'])(
    'ends at its tag after %j',
    (open) => {
      for (const notes of [
        '',
        '```\ncode\n```',
        '~~~\ncode\n~~~',
        '<!-- note -->',
        '`code`',
        E('a.md', '```\nx\n```'),
      ]) {
        expect(parse(`${O(open)}\n\n${notes}\n`).output?.text, notes).toBe(`${open}\n`);
      }
    },
  );

  test.each(['```js\nlet a', 'Half <!-- typed'])('with %j open, leaves the blocks below it alone', (open) => {
    const text = `${O(open)}\n\n${E('a.md', '```\nx\n```')}\n\n<!-- c -->\n\n<attempts>\n\nA.\n\n</attempts>\n`;
    expect(blocksOf(text)).toEqual({ output: `${open}\n`, embeds: ['a.md: ```\nx\n```\n'], attempts: 'A.' });
  });

  test('may quote a whole document in a fence', () => {
    const quoted = `\`\`\`md\n${O('Inner.')}\n\n${E('a.md')}\n\`\`\``;
    expect(blocksOf(O(quoted))).toEqual({ output: `${quoted}\n`, embeds: [] });
  });
});

describe('tags that are only text', () => {
  const both = `${O('x')}\n${E('a.md')}`;
  test.each([
    `\`\`\`\n${both}\n\`\`\`\n`,
    `~~~ markdown\n${both}\n~~~\n`,
    `\`\`\`\`\n\`\`\`\n${both}\n\`\`\`\n\`\`\`\`\n`,
    `- \`\`\`\n  <output>\n  </output>\n  \`\`\`\n`,
    '> ```\n> <embed [src](a.md)></embed>\n> ```\n',
    `<!--\n${both}\n-->\n`,
    'Use `<output>` and `` `<embed [src](a.md)>` ``.\n',
    '`<output>`\n',
    'Text.\n\n    <output>\n    x\n    </output>\n',
    'Text.\n\n    <embed [src](a.md)>\n    x\n    </embed>\n',
    '\\<embed [src](a.md)>\n',
    '<embed src="a.pdf" type="application/pdf">\n<embed src="a.pdf"></embed>\n',
    '<form>\n<output name="sum">\n3\n</output>\n</form>\n',
    'Type the <output> tag, then </output>.\n',
    '<attempts>\nWithout an output there is no such block.\n</attempts>\n',
  ])('%j', (text) => {
    expect(parse(text)).toEqual({ head: [text], input: [] });
  });
});

describe('a fault has a line, and leaves the file whole', () => {
  test.each([
    ['\n<output>\nText.\n', 2, /never closed/],
    [`${O('A.')}\n\n<embed [src](a.md)>\nText.\n`, 7, /never closed/],
    [`<embed [src](a.md)>\n${E('b.md')}\n`, 1, /never closed/],
    [`${O('A.')}\n\n<attempts>\n`, 7, /never closed/],
    [`${O('A.')}\n\n${O('B.')}\n`, 7, /second output/],
    [O(E('a.md')), 3, /cannot hold an embed/],
    ['Text.\n</output>\n', 2, /closes nothing/],
  ])('%j', (text, line, message) => {
    expect(parse(text)).toEqual({ head: [text], input: [], fault: { line, message: expect.stringMatching(message) } });
    expect(rewritten(text)).toBe(text);
  });
});

describe('an embed', () => {
  const embed = (text) => findEmbeds(text)[0];

  test.each([
    ['<embed [src](./a.md) id="x1"></embed>', './a.md', 'x1'],
    ['<embed [src](a.md)></embed>', 'a.md', undefined],
    ['<embed [src](a.md) />', 'a.md', undefined],
    ["<Embed id='0123' [src](my file (2).md)></EMBED>", 'my file (2).md', '0123'],
    ['<embed [src](research\\a%20b.md) id=x1 ></embed>', 'research\\a%20b.md', 'x1'],
    ['<embed [src](a.md)\nid="a\\_b"></embed>', 'a.md', 'a_b'],
    ['<embed [src](a.md) id=“x1”></embed>', 'a.md', 'x1'],
  ])('%s is read, filled, and then stable', (text, src, id) => {
    expect(embed(text)).toMatchObject({ src, id, body: '' });
    const filled = writeEmbed(retarget(embed(text), src, id ?? 'new'), 'Body.\n');
    expect(embed(filled)).toMatchObject({ src, id: id ?? 'new', body: 'Body.\n' });
    expect(rewritten(filled)).toBe(filled);
  });

  test.each(['\n\n', '\n', '', ' '])('keeps the padding %j through being stored', (pad) => {
    const text = `<embed [src](a.md)>${pad}Body.${pad}</embed>`;
    const stored = emptied(embed(text));
    expect(stored).not.toContain('Body');
    expect(holdsText(embed(stored))).toBe(false);
    expect(writeEmbed(embed(stored), 'Body.\n')).toBe(text);
  });

  test('is new with padding', () => {
    expect(writeEmbed(embed(newEmbed('a.md', 'x1')), 'Copy.\n')).toBe(E('a.md'));
  });

  test('with a fence left open does not swallow the next', () => {
    expect(blocksOf(`${E('a.md', '```')}\n\n${E('b.md', '```\nx\n```')}`).embeds).toEqual([
      'a.md: ```\n',
      'b.md: ```\nx\n```\n',
    ]);
  });
});

test.each(['```', '~~~', '<!--'])('%s left open in the notes does not end inside a view below it', (open) => {
  const body = '```js\na\n```\n\n~~~\nb\n~~~\n\n<!-- c -->';
  const text = `${O('A.')}\n\n${open}\n\n${E('a.md', body)}\n\n<attempts>\n\n> a --> b\n\n</attempts>\n`;
  expect(blocksOf(text)).toEqual({ output: 'A.\n', embeds: [`a.md: ${body}\n`], attempts: '> a --> b' });
});

test('an embed can be commented out though its body has a comment of its own', () => {
  expect(blocksOf(`<!--\n${E('a.md', 'A <!-- c --> B')}\n-->\n`)).toEqual({ embeds: [] });
});

test('the attempts block comes out of the input, and notes typed below it stay', () => {
  const { input, attempts } = parse(`${O('A.')}\n\nOne.\n\n<attempts>\n\nView.\n\n</attempts>\n\nTwo.\n`);
  expect([input, attempts]).toEqual([['\n\nOne.\n\nTwo.\n'], '\n\nView.\n\n']);
});

test('an output that holds its own closer gets a label, and loses it when it can', () => {
  const plain = parse(`${O('A.')}\n`);
  const withOutput = (parsed, text) => render({ ...parsed, output: { tags: parsed.output.tags, text } });
  const labelled = withOutput(plain, 'a\n</output>\n</output-1>\n');
  expect(labelled).toBe('<output end="2">\n\na\n</output>\n</output-1>\n\n</output-2>\n');
  expect(withOutput(parse(labelled), 'A.\n')).toBe(`${O('A.')}\n`);
});
