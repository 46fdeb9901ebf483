import manifest from '../package.json' with { type: 'json' };
import { GroveError } from '../src/errors.js';
import { classify, type Word } from './arguments.js';
import { slotsOf } from './command.js';
import { commandNamed } from './commands/named.js';
import { reportFailure } from './failure.js';
import { nameIndex } from './name-index.js';
import { parse } from './parse.js';
import { Terminal } from './terminal/terminal.js';

function enterFolders(words: readonly Word[]): void {
  for (const [at, { is, text }] of words.entries()) {
    const folder = is === 'flag' && text === '-C' && words[at + 1]?.text;
    try {
      if (folder) process.chdir(folder);
    } catch (cause) {
      throw new GroveError('not-found', `There is no folder "${folder}" to work in.`, { hint: 'Check -C.', cause });
    }
  }
}

async function run(argv: readonly string[], out: Terminal): Promise<number> {
  if (argv[0] === '__complete') {
    out.lines(await (await import('./complete.js')).complete(argv.slice(1)));
    return 0;
  }
  const at = nameIndex(argv);
  const rest = argv.filter((_, index) => index !== at);
  if (argv[at] === 'help') return run(['--help', ...rest], out);
  out.wantsJson = rest.includes('--json');
  const command = at < 0 ? undefined : commandNamed(argv[at]!);
  const takesText = command && slotsOf(command).some(({ kind }) => kind === 'text');
  const words = classify(rest, command?.options, takesText);
  const has = (...flags: string[]): boolean => words.some(({ is, text }) => is === 'flag' && flags.includes(text));
  out.wantsJson = has('--json');

  if (has('--version')) {
    if (out.wantsJson) out.json({ version: manifest.version });
    else out.line(manifest.version);
    return 0;
  }
  if (has('--licences')) {
    const { LICENCES, readShipped } = await import('./launch/shipped.js');
    const text = readShipped(LICENCES).toString();
    if (out.wantsJson) out.json({ text });
    else await out.paged(() => out.exact(text));
    return 0;
  }
  if (!command || has('--help', '-h')) {
    const stray = words.find(({ is }) => is === 'unknown');
    if (!command && stray)
      throw new GroveError('usage', `There is no option ${stray.text}.`, { hint: 'See `grove --help`.' });
    const { printHelp, printOverview } = await import('./help.js');
    if (command) printHelp(command, out);
    else printOverview(out);
    return 0;
  }
  enterFolders(words);
  const args = parse(command, words);
  const author = args.author as string | undefined;
  if (author?.trim() === '') throw new GroveError('usage', '--author needs a name.');
  return command.execute(args, { author, onWarning: ({ message }) => out.warn(message) }, out);
}

/** Runs one call of `grove`, and gives its exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  const out = new Terminal();
  process.on('uncaughtException', (error) => process.exit(reportFailure(error, out)));
  try {
    return await run(argv, out);
  } catch (error) {
    return reportFailure(error, out);
  } finally {
    out.endProgress();
  }
}
