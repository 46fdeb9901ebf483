import { printBlame } from '../assist/blame.js';
import { printMatches } from '../assist/matches.js';
import { command } from '../command.js';

/**
 * A whole history passes through buffers that are freed only when V8 collects its young objects. Keeping that space
 * small saves about 35 MB. The flag is put back, because the code cache is valid only for the flags it was made under.
 */
async function frugally<T>(work: () => Promise<T>): Promise<T> {
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString('--semi-space-growth-factor=1');
  return work().finally(() => setFlagsFromString('--semi-space-growth-factor=2'));
}

export const grep = command({
  usage: 'grep <pattern> [file]',
  summary: 'Search every attempt and reason',
  details: 'It covers every branch, and deleted files. Each line is given once, under the first attempt that had it.',
  arguments: {
    pattern: { kind: 'text', describe: 'Some words, or a JavaScript regular expression' },
    file: { describe: 'Only this file, or this folder' },
  },
  options: {
    'ignore-case': { type: 'boolean', alias: 'i', describe: 'Capitals do not matter' },
    fixed: { type: 'boolean', alias: 'F', describe: 'The pattern is plain text' },
    rejected: { type: 'boolean', describe: 'Only rejected attempts' },
  },
  examples: [
    ['grove grep -i "cutting room"', 'Where did that phrase go?'],
    ['grove grep advert intro.md --rejected', 'What was turned down for sounding like one'],
  ],
  paged: true,
  run: (grove, { pattern, file, fixed, rejected, 'ignore-case': ignoreCase }) =>
    frugally(() => grove.grep(pattern, { file, fixed, rejected, ignoreCase })),
  print: (matches, out) => printMatches(matches, out),
});

export const blame = command({
  usage: 'blame <file>',
  summary: 'Trace each run of words to the attempt that first had it',
  details: 'A phrase that was lifted from a rejected attempt, or from another branch, is credited there.',
  options: { summary: { type: 'boolean', alias: 's', describe: "Only each author's and model's share" } },
  examples: [['grove blame intro.md', 'Which words are yours, and which came from a model']],
  paged: true,
  run: (grove, { file }) => frugally(() => grove.blame(file)),
  print: (runs, out, { file, summary }) => printBlame(runs, { file, summary }, out),
});
