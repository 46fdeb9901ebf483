/** Each source's share of an output, and then the output run by run. */
import type { Blamed } from '../../src/api/assist.js';
import { countWords } from '../../src/text/words.js';
import { count, dotted, short } from '../print/phrases.js';
import { hang, pad, truncate, widthOf } from '../terminal/layout.js';
import { oneLine, type Style, style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';

const BAR = 12;
const LONGEST_NAME = 18;

interface Share {
  readonly name: string;
  readonly how: string;
  readonly colour: Style;
  readonly words: number;
  readonly lifted: number;
}

/** Only what was typed by hand is put down to a person. */
function sourceOf({ origin, author, model }: Blamed): Pick<Share, 'name' | 'how' | 'colour'> {
  if (model || origin === 'model') return { name: oneLine(model ?? 'a model'), how: 'model', colour: style.magenta };
  if (origin === 'hand') return { name: oneLine(author), how: 'by hand', colour: style.green };
  if (origin === 'merge') return { name: 'a merge', how: '', colour: style.dim };
  return { name: 'unknown', how: `offered by ${oneLine(author)}`, colour: style.blue };
}

function sharesOf(runs: readonly Blamed[]): Share[] {
  const groups = new Map<string, Blamed[]>();
  for (const run of runs) {
    const key = run.model ?? (run.origin === 'merge' ? '' : `\0${run.origin}\0${run.author}`);
    if (!groups.get(key)?.push(run)) groups.set(key, [run]);
  }
  const wordsIn = (some: readonly Blamed[]): number => countWords(some.map(({ text }) => text).join(' '));
  return Array.from(groups.values(), (group) => ({
    ...sourceOf(group[0]!),
    words: wordsIn(group),
    lifted: wordsIn(group.filter(({ rejected }) => rejected)),
  }))
    .filter(({ words }) => words > 0)
    .sort((a, b) => b.words - a.words);
}

function shareRow({ name, how, colour, words, lifted }: Share, total: number): string[] {
  const part = words / total;
  const percent = part < 0.005 ? '<1' : part > 0.99 && part < 1 ? '>99' : `${Math.round(100 * part)}`;
  const facts = [how, count(words, 'word'), lifted && `${lifted} once rejected`];
  const bar = colour('━'.repeat(Math.max(1, Math.round(BAR * part))));
  return [`${percent}%`.padStart(4), bar, dotted(colour(name), ...facts)];
}

export function printBlame(
  runs: readonly Blamed[],
  { file, summary }: { readonly file: string; readonly summary?: boolean },
  out: Terminal,
): void {
  const shares = sharesOf(runs);
  const total = shares.reduce((sum, { words }) => sum + words, 0);
  const attempts = new Set(runs.map(({ id }) => id)).size;
  out.wrapped(
    dotted(style.bold(out.path(file)), count(total, 'word'), attempts && `from ${count(attempts, 'attempt')}`),
  );
  out.table(shares.map((share) => shareRow(share, total)));
  if (summary || runs.length === 0) return;

  const room = Math.min(LONGEST_NAME, Math.max(1, ...shares.map(({ name }) => widthOf(name))));
  const rail = `${pad('', short(runs[0]!.id).length + room + 3)}${style.dim('│')} `;
  const gutters = new Map<string, string>();
  const gutterOf = (run: Blamed): string => {
    const { name, colour } = sourceOf(run);
    const sign = run.rejected ? style.red('✗') : ' ';
    return `${style.yellow(short(run.id))}${sign} ${colour(pad(truncate(name, room), room))} ${style.dim('│')} `;
  };
  const lines = runs.flatMap((run) => {
    const key = run.id + run.origin;
    const gutter = gutters.get(key) ?? gutters.set(key, gutterOf(run)).get(key)!;
    // The row's own end stands for a line break. A paragraph break stays.
    const text = run.text.endsWith('\n\n') ? run.text.slice(0, -1) : run.text.trimEnd();
    return out.isTerminal ? hang(gutter, text, out.width, rail) : gutter + text.replaceAll('\n', `\n${rail}`);
  });
  out.lines(['', ...lines]);
}
