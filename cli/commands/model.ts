import { GroveError } from '../../src/errors.js';
import { printPins } from '../assist/pins.js';
import { type Command, command, type Options } from '../command.js';
import { PLACE_FORMS, passageOption, placeOf } from '../place.js';
import { short } from '../print/phrases.js';
import { oneLine, style } from '../terminal/style.js';

const INSTRUCTION = { kind: 'text', describe: 'What the model should do to the output or the passage' } as const;

const PROMPT_OPTIONS = {
  ...passageOption,
  budget: { type: 'number', least: 1, value: 'tokens', describe: 'The most tokens in the prompt' },
  with: { type: 'string', array: true, kind: 'file', describe: 'Add these files, notes and all, from now on' },
  without: { type: 'string', array: true, kind: 'file', describe: 'Leave these files out, from now on' },
  model: { type: 'string', value: 'provider:name', describe: 'Ask this model, not the one in the settings' },
} as const satisfies Options;

const pin = command({
  usage: 'pin <file> [text]',
  summary: 'List, add or retire standing decisions',
  details: "Pins go into every prompt. A root's pins hold for all the files under it.",
  arguments: { text: { kind: 'text', describe: 'The decision, or with --phrase, the exact words' } },
  options: {
    phrase: { type: 'boolean', describe: 'It is wording that must survive every rewrite' },
    remove: { type: 'string', value: 'id', describe: 'Retire this pin' },
  },
  examples: [
    ['grove pin main.md "British spelling, no exclamation marks"', 'A rule for the whole piece'],
    ['grove pin intro.md --phrase "never reaches the page"', 'A proposal that loses these words is flagged'],
  ],
  async run(grove, { file, text, phrase, remove }) {
    if (remove !== undefined && (text !== undefined || phrase)) {
      throw new GroveError('usage', 'Add a pin or retire one, but not both at once.');
    }
    if (remove !== undefined) return { verb: 'Retired', one: await grove.unpin(remove) };
    if (text !== undefined) return { verb: 'Pinned', one: await grove.pin(file, text, { phrase }) };
    return { all: (await grove.pins(file)).filter((held) => held.phrase || !phrase) };
  },
  json: ({ one, all }) => one ?? all,
  print({ verb, one, all = [] }, out, { file }) {
    if (one) out.wrapped(`${verb} ${style.yellow(short(one.id))} on ${out.path(one.path)}: ${oneLine(one.text)}`);
    else printPins(all, file, out);
  },
});

const context = command({
  usage: 'context <file> [instruction]',
  summary: 'Print the prompt that draft would send',
  details:
    'The prompt goes to standard output, and what is in it to standard error. It needs no model and no key: copy it into any chat, and keep the reply with `grove try`.',
  arguments: { file: { kind: 'file', describe: `A file, ${PLACE_FORMS}` }, instruction: INSTRUCTION },
  options: {
    ...PROMPT_OPTIONS,
    suggest: { type: 'boolean', describe: 'Have the model propose files to add' },
    edit: { type: 'boolean', describe: 'Choose the files in your editor' },
    copy: { type: 'boolean', describe: 'Put the prompt on the clipboard' },
  },
  examples: [
    ['grove context intro.md "shorter" --copy', 'For pasting into a chat'],
    ['grove context ch.md:42 "plainer" --copy', 'For one paragraph; keep the reply with `grove try ch.md:42`'],
    ['grove context intro.md --with research/survey.md', "That file's notes go into every prompt for the opening"],
  ],
  async run(grove, { file, passage, instruction, budget, model, suggest, edit, copy, ...files }, out) {
    const place = placeOf(file, passage);
    const ask = { instruction, budget };
    let made = await grove.context(place, { ...ask, with: files.with, without: files.without });
    const suggestions = suggest
      ? await (await import('../assist/selection.js')).suggested(grove, made.path, { ...ask, model }, out)
      : undefined;
    if (suggestions || edit) {
      const { reviewSelection } = await import('../assist/selection.js');
      await grove.select(made.path, await reviewSelection(grove, made, { suggestions, edit }, out));
      made = await grove.context(place, ask);
    }
    const copied = copy ? (await import('../assist/clipboard.js')).copy(made.prompt) : undefined;
    if (copied === false)
      out.warn('The prompt could not be copied: there is no clipboard here. It is printed instead.');
    return { ...made, suggestions, copied };
  },
  print: async (result, out, named) => (await import('../assist/summary.js')).printContext(result, named, out),
});

const draft = command({
  usage: 'draft [file] [instruction]',
  summary: 'Ask a model for proposals',
  details:
    'The output stays as it is until you accept one. A reply that is cut short, by Ctrl-C too, is kept and marked partial. A model is anthropic:<name>, openai:<name>, compatible:<name>, ollama:<name> or command:<program>.',
  // With --stale the first word is the instruction, so it cannot be taken for a path too early.
  arguments: {
    file: { kind: 'target', describe: `The file whose output to work on, ${PLACE_FORMS}` },
    instruction: INSTRUCTION,
  },
  options: {
    n: { type: 'number', least: 1, describe: 'How many proposals, each asked to differ' },
    stale: { type: 'boolean', describe: 'Name no file, and draft every stale output, sources first' },
    ...PROMPT_OPTIONS,
  },
  examples: [
    ['grove draft intro.md "shorter" -n 3', 'Three proposals to review'],
    ['grove draft ch.md:42 "plainer"', 'Only the paragraph on that line can change'],
    ['grove draft ch.md --passage "It was late."', 'Only those words'],
    ['grove draft --stale', 'Catch up with the sources that changed'],
    ["grove draft intro.md --model 'command:llm -m some-model'", 'Pipe the prompt through any program'],
  ],
  run: async (grove, args, out) => (await import('../assist/drafting.js')).drafting(grove, args, out),
  json: ({ proposals }) => proposals,
  failed: ({ interrupted }) => interrupted,
});

const review = command({
  usage: 'review [file]',
  summary: 'Step through the proposals, and judge each',
  details:
    'Each is shown as a word diff. One key accepts it, rejects it with a reason, edits it, pins a phrase or skips it. Away from a terminal, this lists them.',
  examples: [['grove review intro.md', 'The reasons that you give go into the next prompt']],
  async run(grove, { file }, out) {
    const { listProposals, walkProposals } = await import('../assist/review.js');
    if (out.interactive) return walkProposals(grove, file, out);
    const proposals = await grove.proposals(file);
    if (!out.wantsJson) listProposals(proposals, out);
    return proposals;
  },
});

const mcp = command({
  usage: 'mcp',
  summary: 'Let an agent read and propose, over MCP',
  details: 'It speaks the Model Context Protocol on standard input and output. An agent can never accept.',
  examples: [['grove -C ~/article mcp', 'The command to give an MCP client']],
  run: async (grove) => (await import('../mcp/server.js')).serve(grove),
});

export const model: readonly Command[] = [pin, context, draft, review, mcp];
