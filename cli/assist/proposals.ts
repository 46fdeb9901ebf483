/** How a proposal is put before a writer. */
import type { Proposal } from '../../src/api/assist.js';
import { ago, dotted, short } from '../print/phrases.js';
import { truncate } from '../terminal/layout.js';
import { oneLine, style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';

const INDENT = '  ';
/** A `command:` model's name is a whole command line. */
const LONGEST_NAME = 32;
/** In characters. A text up to this long is shown whole, and of a longer one, what lies around each edit. */
const SHORT_TEXT = 1200;

export function cautions({ partial, dropped }: Proposal): string[] {
  return [
    ...(partial ? [style.yellow(`partial: ${oneLine(partial)}`)] : []),
    ...dropped.map((phrase) => style.red(`drops the pinned phrase "${oneLine(phrase)}"`)),
  ];
}

export function printEdit(pieces: NonNullable<Proposal['diff']>, out: Terminal): void {
  const length = pieces.reduce((sum, { text }) => sum + text.length, 0);
  if (pieces.every(({ kind }) => kind === 'same')) out.line(style.dim(`${INDENT}(it changes nothing)`));
  else out.diff(pieces, { indent: INDENT, context: length <= SHORT_TEXT ? Infinity : 160 });
}

export function present(proposal: Proposal, place: string, out: Terminal): void {
  const { id, path, model, author, time, instruction, reasons, diff = [] } = proposal;
  const by = model ? truncate(oneLine(model), LONGEST_NAME) : `offered by ${oneLine(author)}`;
  out.wrapped(
    dotted(style.bold(out.path(path)), place, style.yellow(short(id)), by, style.dim(ago(time))),
    style.cyan('◇ '),
  );
  if (instruction) out.wrapped(style.blue('asked: ') + instruction, INDENT);
  for (const { text, withdrawn } of reasons) if (!withdrawn) out.wrapped(style.magenta('why: ') + text, INDENT);
  out.line();
  printEdit(diff, out);
  out.line();
  for (const caution of cautions(proposal)) out.wrapped(caution, style.bold('! '));
}
