import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptied } from '../../src/document/embed.js';
import { frontMatterEnd, readId, withId } from '../../src/document/front-matter.js';
import { findLinks, rebaseLinks, restoreLinks } from '../../src/document/links.js';
import { outputText } from '../../src/document/padding.js';
import { embedsIn, joinParts, parse, partsOf } from '../../src/document/parse.js';
import { render } from '../../src/document/render.js';
import { awkward, blocksOf, E, O, rewritten, seeded } from './notation.js';

const holds = (...args) => fc.assert(fc.property(...args), seeded);
const anyText = fc.oneof({ weight: 5, arbitrary: awkward }, fc.string({ unit: 'binary' }));
const anyOutput = anyText.map(outputText);
/** Well-formed blocks with awkward text in and between them. */
const anyPart = fc.oneof(
  anyText,
  anyText.map((text) => `\n${E('a.md', text)}\n`),
);
const anyFile = fc
  .tuple(
    fc.oneof(
      fc.constant(''),
      anyText.map((text) => `${O(text)}\n`),
    ),
    fc.array(anyPart, { maxLength: 3 }),
  )
  .map(([output, parts]) => output + parts.join(''));
/** Leaves out faults, text on the line of `</output>`, and an embed with a backtick before it in its paragraph. */
const isPlain = ({ head, input, fault }) =>
  !fault &&
  !/^[^\n]/.test(input[0] ?? '') &&
  ![head, input].some((parts) => parts.slice(0, -1).some((part) => /`[^\n]*(?:\n[^\n]+)*$/.test(part)));
const notesOf = ({ input }) => input.map((part) => (typeof part === 'string' ? part : [part.tag, part.body]));
const words = (text) => (text.match(/word|é|字|\$&|`|~|=======/g) ?? []).sort();

test('any text keeps its words and blocks through parse and render, and is stable after one round', () => {
  holds(anyFile, (text) => {
    const once = rewritten(text);
    expect(words(once)).toEqual(words(text));
    if (!isPlain(parse(text))) return;
    expect(blocksOf(once)).toEqual(blocksOf(text));
    expect(rewritten(once)).toBe(once);
  });
});

test('any output and any bodies come back exactly, with any padding', () => {
  holds(anyOutput, anyOutput, anyOutput, fc.constantFrom('\n\n', '\n', ''), (text, one, two, pad) => {
    const embed = `<embed [src](a.md)>${pad}x${pad}</embed>`;
    const { head, output, input } = parse(`<output>${pad}x${pad}</output>\n${embed}\n\`\`\`\nnote\n\`\`\`\n${embed}\n`);
    const bodies = [one, two];
    const filled = input.map((part) => (typeof part === 'string' ? part : { ...part, body: bodies.shift() }));
    const file = render({ head, output: { ...output, text }, input: filled, attempts: '\n\nView.\n\n' });
    expect(blocksOf(file)).toEqual({ output: text, embeds: [`a.md: ${one}`, `a.md: ${two}`], attempts: 'View.' });
  });
});

test('whatever the notes hold, a new output leaves them and their embeds as they were', () => {
  holds(anyFile, anyOutput, (notes, text) => {
    const before = parse(`${O('x')}\n${notes}`);
    fc.pre(isPlain(before));
    const after = parse(render({ ...before, output: { ...before.output, text } }));
    expect(after.output?.text).toBe(text);
    expect(notesOf(after)).toEqual(notesOf(before));
  });
});

test('any attempt, quoted in the attempts block, comes back exactly', () => {
  holds(anyFile, anyOutput, (notes, attempt) => {
    const before = parse(`${O('x')}\n${notes}`);
    fc.pre(isPlain(before));
    const attempts = `\n\n${attempt.replace(/(?<![^\n])/g, '> ')}\n\n`;
    const after = parse(render({ ...before, attempts }));
    expect(after.attempts).toBe(attempts);
    expect(notesOf(after)).toEqual(notesOf(before));
  });
});

test('a stored text has the same embeds as the file it came from', () => {
  holds(anyFile, (text) => {
    const parsed = parse(text);
    fc.pre(isPlain(parsed));
    for (const parts of [parsed.head, parsed.input]) {
      const stored = joinParts(parts, emptied);
      expect(embedsIn(partsOf(stored)).map(({ tag }) => tag)).toEqual(embedsIn(parts).map(({ tag }) => tag));
      expect(joinParts(partsOf(stored), emptied)).toBe(stored);
    }
  });
});

test('an output’s text is its own normal form', () => {
  holds(fc.string({ unit: fc.constantFrom('a', ' ', '\n', '\r', '\t', '\ud800') }), (text) => {
    expect(outputText(outputText(text))).toBe(outputText(text));
  });
});

test('an id can be set on any text, and leaves its Markdown alone', () => {
  holds(anyText, (text) => {
    const marked = withId(text, 'k3');
    expect(readId(marked)).toBe('k3');
    expect(marked.slice(frontMatterEnd(marked))).toBe(text.slice(frontMatterEnd(text)));
  });
});

test('links that go to a parent and back unedited are spelled as before', () => {
  const fragments = [
    '[a](',
    '![](',
    ')',
    '../',
    './',
    'a/',
    'p.png',
    '#x',
    '%20',
    ' ',
    '<',
    '>',
    '\n',
    '[r]: ',
    '`',
    '\\',
  ];
  const text = fc.string({ unit: fc.constantFrom(...fragments), maxLength: 16, size: 'max' });
  holds(text, fc.constantFrom('a/s.md', 'my (old) part/s.md', 's.md'), (original, source) => {
    const shown = rebaseLinks(original, source, 'b/main.md');
    expect(findLinks(shown)).toHaveLength(findLinks(original).length);
    expect(restoreLinks(shown, original, source, 'b/main.md')).toBe(original);
  });
});
