import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSuggestions, suggestionPrompt } from '../../src/assist/suggestions.js';
import { estimateTokens } from '../../src/assist/tokens.js';
import { cleanReply } from '../../src/replies/reply.js';

test.each([
  ['\n\nText.\r\nMore.\r\n', 'Text.\nMore.', ''],
  ['<output>Text.</output>', 'Text.', ''],
  ['<Output >\n\nText.\n\n</output>\n', 'Text.', ''],
  ['<current_text_2>\nText.\n</current_text_2>', 'Text.', ''],
  ['```markdown\nText.\n```', 'Text.', ''],
  ['~~~\n<output>\nText.\n</output>\n~~~', 'Text.', ''],
  ['<output>\n```md\nText.\n```\n</output>', 'Text.', ''],
  ['```md\nRun:\n```sh\nls\n```\nDone.\n```', 'Run:\n```sh\nls\n```\nDone.', ''],
  ['Here it is:\n<output>\nText.\n</output>\nI cut a word.', 'Text.', 'Here it is:\n\nI cut a word.'],
  ['<think>Hm.</think>\n\nText.', 'Text.', 'Hm.'],
  ['Hm.\n\nShorter, then.\n</think>\n\nText.', 'Text.', 'Hm.\n\nShorter, then.'],
  ['Hm.</think>Text.', 'Text.', 'Hm.'],
  ['Hm. </think> Text.', 'Text.', 'Hm.'],
  ['</think>\n\n```md\nText.\n```', 'Text.', ''],
  ['Try:\n```\nText?\n```\n</thinking>\n<answer>Text.</answer>', 'Text.', 'Try:\n```\nText?\n```'],
  ['[THINK]Hm.[/THINK]Text.', 'Text.', 'Hm.'],
  ['Here is a tighter version:\n\n```\nText.\n```', 'Text.', 'Here is a tighter version:'],
  ['Sure!\n\n```markdown\nText.\n```\n\nI cut a word.', 'Text.', 'Sure!\n\nI cut a word.'],
  ['Here’s a new draft:\n\nOne.\n\nTwo.\n\nLet me know!', 'One.\n\nTwo.', 'Here’s a new draft:\n\nLet me know!'],
  ['**Revised version:**\n\n---\n\nText.\n\n---\n\nI cut a word.', 'Text.', '**Revised version:**\n\nI cut a word.'],
  ['Here is the paragraph:\n\n> One.\n>\n> Two.', 'One.\n\nTwo.', 'Here is the paragraph:'],
])('%j is unwrapped', (reply, text, aside) => {
  expect(cleanReply(reply)).toEqual({ text, aside });
});

test.each([
  '    indented code',
  '```js\nlet a;\n```',
  '```\none\n```\n\nBetween.\n\n```\ntwo\n```',
  '```\nnever closed',
  'Close it with </output>, and $& stays.',
  'A stray\n</output>\nand then\n<output>\nagain',
  '<output> is a tag, and </output> ends it.',
  'Its reasoning ends at </think> and the answer follows.',
  'Look for `</think>` first.',
  'It prints:\n\n```\nHm.\n</think>\n```',
  'It writes <think>Hm.</think> First.',
  'Here is what the tide does:\n\nIt rises.',
  'Sure, the tide rises. Three things follow:\n\n- One\n- Two',
  '<output>One.</output>\n<output>Two.</output>',
  'A file looks like this:\n\n```\n<output>\nText.\n</output>\n```',
])('%j is left alone', (reply) => {
  expect(cleanReply(reply)).toEqual({ text: reply, aside: '' });
});

test('a reply that was cut short loses its opening tag or fence', () => {
  expect(cleanReply('<output>\nHalf a', { partial: true }).text).toBe('Half a');
  expect(cleanReply('```markdown\nHalf a', { partial: true }).text).toBe('Half a');
});

test('the fence stays when the output is itself a code block', () => {
  expect(cleanReply('```\nnew\n```', { current: '```\nold\n```\n' }).text).toBe('```\nnew\n```');
});

test("the writer's own words are not taken for a model's talk or thinking", () => {
  const listing = 'Here is the new version of the loop:\n\n```\nloop {}\n```';
  expect(cleanReply(listing, { current: 'Here is our version of the loop:\n\n```\nloop { }\n```' }).text).toBe(listing);
  expect(cleanReply('It ends:\n</think>\nSo.', { current: 'It stops:\n</think>\nSo.' }).aside).toBe('');
});

test('a pasted reply may be announced in any language, since the writer can turn the offer down', () => {
  const reply = 'Voici une version plus courte :\n\n```\nTexte.\n```\n\nBonne lecture.';
  expect(cleanReply(reply, { offered: true }).text).toBe('Texte.');
  expect(cleanReply(reply).text).toBe(reply);
});

test('cleaning never loses a word', () => {
  const piece = fc.constantFrom(
    'word',
    'word',
    ' ',
    '\n',
    '\n',
    '<output>',
    '</output>',
    '```',
    '~~~',
    '<think>',
    '</think>',
    'Here is a version:',
    'Let me know',
    '---',
    '> ',
  );
  fc.assert(
    fc.property(fc.array(piece, { size: 'medium' }), fc.boolean(), (pieces, partial) => {
      const { text, aside } = cleanReply(pieces.join(''), { partial });
      expect(`${text} ${aside}`.split('word').length).toBe(pieces.join('').split('word').length);
    }),
    { numRuns: 3000 },
  );
});

const known = ['a.md', 'notes/a.md', 'my notes.md'];

test.each([
  '[{"path": "notes/a.md", "reason": "has the {figures}"}]',
  'Sure:\n```json\n{"sources": [{"file": "./notes/a.md", "why": "has the\\n{figures}"}]}\n```',
  '[{"path": "notes/a.md", "reason": "has the {figures}"}, {"path": "notes/a.md"}, {"path": "a.md", "rea',
  'I would read:\n1. **`notes/a.md`** — has the {figures}\n2. other/a.md: made up',
])('a suggestion is read from %j', (reply) => {
  expect(parseSuggestions(reply, known)).toEqual([{ path: 'notes/a.md', reason: 'has the {figures}' }]);
});

test('only documents of the project can be suggested, and an empty list is an answer', () => {
  expect(parseSuggestions('[{"path": "../outside.md", "reason": "x"}]', known)).toEqual([]);
  expect(parseSuggestions('[]', known)).toEqual([]);
  expect(parseSuggestions('I cannot tell.', known)).toBeUndefined();
});

test('the model is shown every document within the budget', () => {
  const summary = (path: string) => ({ path, embeds: [], output: 'word '.repeat(900), notes: 'note '.repeat(900) });
  const others = Array.from({ length: 100 }, (_, n) => summary(`${n}.md`));
  const prompt = suggestionPrompt(summary('intro.md'), others, 'Shorter.', 8000);
  for (const { path } of others) expect(prompt).toContain(`"${path}"`);
  expect(estimateTokens(prompt)).toBeLessThanOrEqual(8000);
});
