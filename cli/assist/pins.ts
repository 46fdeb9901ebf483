import type { Pin } from '../../src/api/history.js';
import { quoted, short } from '../print/phrases.js';
import { style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';

/** Under the files that they were pinned on, outermost first. */
export function printPins(pins: readonly Pin[], file: string, out: Terminal): void {
  if (pins.length === 0 && out.isTerminal) {
    out.wrapped(`No pins. Add one with \`grove pin ${quoted(out.path(file))} "…"\`.`);
  }
  for (const path of new Set(pins.map((pin) => pin.path))) {
    const rows = pins
      .filter((pin) => pin.path === path)
      .map(({ id, text, phrase }) => [style.yellow(short(id)), phrase ? `${style.dim('phrase:')} "${text}"` : text]);
    out.line(style.bold(out.path(path)));
    out.table(rows, '  ');
  }
}
