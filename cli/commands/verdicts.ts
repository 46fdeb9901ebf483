import type { Attempt } from '../../src/api/history.js';
import { command } from '../command.js';
import { short } from '../print/phrases.js';
import { readText } from '../read-text.js';
import { isTerminal } from '../terminal/channel.js';
import { oneLine, style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';

const ID = { kind: 'id', describe: "An attempt's id, or its first four characters or more" } as const;

function announce(verb: string, { id, path }: Attempt, out: Terminal): void {
  out.line(`${verb} ${style.yellow(short(id))} in ${out.path(path)}`);
}

const propose = command({
  usage: 'try <file>',
  summary: 'Record a text as a proposal, leaving the output as it is',
  details: 'The text comes from standard input unless --from names a file.',
  options: {
    from: { type: 'string', kind: 'path', describe: 'Read the text from this file' },
    why: { type: 'string', describe: 'The thinking behind it' },
    model: { type: 'string', value: 'name', describe: 'The model that wrote it' },
    instruction: { type: 'string', describe: 'What the model was asked' },
  },
  examples: [
    ['pbpaste | grove try intro.md --model some-model', 'Keep a reply that you copied from a chat'],
    ['grove try intro.md --from ~/opening.txt --why "starts with the scene"', 'Keep an alternative of your own'],
  ],
  async run(grove, { file, from = '-', why, model, instruction }, out) {
    if (from === '-' && isTerminal(0)) {
      const end = process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D';
      out.note(style.dim(`Type or paste the text, then press ${end} on a line of its own.`));
    }
    return grove.propose(file, (await readText(from)).text, { why, model, instruction });
  },
  print(proposal, out) {
    const id = short(proposal.id);
    announce('Proposed', proposal, out);
    for (const phrase of proposal.dropped) out.warn(`It drops a pinned phrase: "${oneLine(phrase)}"`);
    if (out.isTerminal) out.wrapped(style.dim(`Next: \`grove accept ${id}\` or \`grove reject ${id} --why "…"\``));
  },
});

const accept = command({
  usage: 'accept <id>',
  summary: 'Make any attempt, however old, the output',
  details: 'A proposal is merged with edits made since it began. Accepting the current attempt clears its stale flag.',
  arguments: { id: ID },
  options: {
    why: { type: 'string', alias: 'm', describe: 'What is right about it' },
    force: { type: 'boolean', describe: 'Accept it even though it drops a pinned phrase' },
  },
  examples: [['grove accept 81c0 --why "the claim comes first"', 'The text that it replaces stays in the log']],
  run: (grove, { id, why, force }) => grove.accept(id, { why, force }),
  print: (attempt, out) => announce('Accepted', attempt, out),
});

const reject = command({
  usage: 'reject <id>',
  summary: 'Keep an attempt, with the reason it failed',
  details: 'If it is the output, the one before comes back.',
  arguments: { id: ID },
  options: { why: { type: 'string', alias: 'm', demandOption: true, describe: 'What is wrong with it' } },
  examples: [['grove reject 3fa9 --why "reads like an advert"', 'The reason goes into the log and the next prompt']],
  run: (grove, { id, why }) => grove.reject(id, { why }),
  print: (attempt, out) => announce('Rejected', attempt, out),
});

const note = command({
  usage: 'note <target> <text>',
  summary: 'Add a reason to an attempt, at any later time',
  arguments: {
    target: { kind: 'target', describe: "An attempt's id, or a file for its current attempt" },
    text: { kind: 'text', describe: 'The reason' },
  },
  examples: [['grove note 3fa9 "the second sentence is worth keeping"', 'Remember the good part of a bad attempt']],
  run: (grove, { target, text }) => grove.note(target, text),
  print: (attempt, out) => announce('Noted on', attempt, out),
});

export const verdicts = [propose, accept, reject, note];
