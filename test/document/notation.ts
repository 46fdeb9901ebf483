import fc from 'fast-check';
import { embedsIn, parse } from '../../src/document/parse.js';
import { render } from '../../src/document/render.js';

export const E = (path, body = 'Copy.') => `<embed [src](${path}) id="x1">\n\n${body}\n\n</embed>`;
export const O = (text) => `<output>\n\n${text}\n\n</output>`;

export const rewritten = (text) => render(parse(text));

/** What a file's blocks hold. */
export function blocksOf(text) {
  const { head, output, input, attempts, fault } = parse(text);
  const embeds = embedsIn(head, input).map(({ src, body }) => `${src}: ${body}`);
  return { output: output?.text, embeds, attempts: attempts?.trim(), fault };
}

const TAGS = ['<output>', '</output>', '<Output >', '<attempts>', '</attempts>', '</embed>', '> </embed>'];
const EMBEDS = ['<embed [src](a.md)>', '<embed [src](b c.md) id="x">', '<embed [src](a.md) />', '<embed src="a.pdf">'];
const LABELS = ['<output end="1">', '</output-1>', '<embed [src](a.md) end="1">', '</embed-1>'];
const MARKS = ['```', '~~~', '````', '`', '<!--', '-->', '---', '> ', '- ', '|', '\\', '=======', '$&', '$$', '…'];
const SPACES = ['\n', '\n', '\n', '\n\n', '\n\n', ' ', '    ', '\t'];
const WORDS = ['word', 'é', '字', 'id: a', '\u001b[0m', '\u00a0', '[l](p.png)'];

/** Text made of everything that a parser could trip on. */
export const awkward = fc
  .array(fc.constantFrom(...TAGS, ...EMBEDS, ...LABELS, ...MARKS, ...SPACES, ...SPACES, ...WORDS), {
    maxLength: 24,
    size: 'max',
  })
  .map((pieces) => pieces.join(''));

/** Set FUZZ_RUNS to a number of runs for a longer search. */
export const seeded = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };
