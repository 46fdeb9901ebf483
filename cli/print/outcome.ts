import type { Outcome } from '../../src/api/workspace.js';
import { oneLine, style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';
import { count, quoted } from './phrases.js';

const MOST_FILES = 12;

/** The files that a command touched, and then any conflict that is open. */
export function printOutcome(outcome: Outcome, out: Terminal): void {
  const { changed, created, removed, moved, written, conflicts } = outcome;
  const placed = new Set([...created, ...removed, ...moved.flatMap(({ from, to }) => [from, to]), ...conflicts]);
  const known = new Set([...placed, ...changed]);
  const rows = [
    ...created.map((path) => [style.green('added'), out.path(path)]),
    ...moved.map(({ from, to }) => [style.cyan('moved'), `${out.path(from)} → ${out.path(to)}`]),
    ...changed.filter((path) => !placed.has(path)).map((path) => [style.yellow('changed'), out.path(path)]),
    ...removed.map((path) => [style.red('removed'), out.path(path)]),
    ...written.filter((path) => !known.has(path)).map((path) => [style.dim('refreshed'), out.path(path)]),
  ];
  const shown = rows.length > MOST_FILES ? rows.slice(0, MOST_FILES - 1) : rows;
  out.table([...shown, ...conflicts.map((path) => [style.red('conflict'), out.path(path)])], '  ');
  if (shown !== rows) out.line(style.dim(`  and ${count(rows.length - shown.length, 'more file')}`));
  printConflictAdvice(conflicts, out);
}

export function printConflictAdvice([first]: readonly string[], out: Terminal): void {
  if (first === undefined) return;
  const advice = `Nothing is lost, and a conflict can wait. To settle one, edit the file or run \`grove resolve ${quoted(out.path(first))}\`.`;
  out.wrapped(style.dim(advice));
}

/** For a command whose change's message says it all. */
export function printChange(outcome: Outcome, out: Terminal, otherwise: string): void {
  out.wrapped(outcome.change ? oneLine(outcome.message ?? '') : otherwise);
  printOutcome(outcome, out);
}
