import type { BlockKind, FileDiff } from '../../src/api/history.js';
import type { Piece } from '../../src/text/diff.js';
import { countWords } from '../../src/text/words.js';
import { style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';
import { dotted } from './phrases.js';

export const BLOCK_NAMES: Readonly<Record<BlockKind, string>> = {
  head: 'above the output',
  output: 'output',
  input: 'input',
  text: '',
};

function tally(pieces: readonly Piece[]): string {
  const words = (kind: Piece['kind']): number =>
    pieces.reduce((sum, piece) => (piece.kind === kind ? sum + countWords(piece.text) : sum), 0);
  const [added, removed] = [words('added'), words('removed')];
  const signs = [added && style.green(`+${added}`), removed && style.red(`−${removed}`)].filter(Boolean);
  return signs.length > 0 ? `${signs.join(' ')} ${added + removed === 1 ? 'word' : 'words'}` : '';
}

export function printDiffs(files: readonly FileDiff[], out: Terminal): void {
  const parts = files.flatMap((file) =>
    (file.blocks.length > 0 ? file.blocks : [undefined]).map((part) => ({ ...file, ...part })),
  );
  for (const [at, { path, from, status, block, pieces = [] }] of parts.entries()) {
    if (at > 0) out.line();
    const name = style.bold(from ? `${out.path(from)} → ${out.path(path)}` : out.path(path));
    out.wrapped(dotted(name, (status !== 'changed' || !block) && status, block && BLOCK_NAMES[block], tally(pieces)));
    if (block) out.diff(pieces, { indent: '  ', context: 120 });
  }
}
