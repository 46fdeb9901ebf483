import { align, type Edit, joinEdits, sizeOf, slideEdits } from './align.js';
import { compareText } from './lines.js';
import { mapVersions, type Versions } from './passage.js';
import { endsSentence, type Token, textOf, tokenize, weightOf } from './tokens.js';

/** Merged text, or three versions of a stretch that could not be merged. */
export type Chunk = string | Versions<string>;

/** What becomes of two insertions at one point. */
export type Insertions = 'flag' | 'keep';

type Tokens = readonly Token[];
type SideEdit = Edit & { readonly side: 'left' | 'right' };

/** Edits that stand too close to be judged apart. They cover `from`..`to` of the base. */
interface Cluster {
  readonly from: number;
  readonly to: number;
  readonly edits: readonly SideEdit[];
}

export function mergeWords(texts: Versions<string>, fence: string, insertions: Insertions): Chunk[] {
  const tokens = mapVersions(texts, (text) => tokenize(text, fence));
  const edits = (['left', 'right'] as const)
    .flatMap((side) => editsOf(tokens.base, tokens[side]).map((edit) => ({ ...edit, side })))
    .sort((a, b) => a.from - b.from || a.to - b.to);
  const chunks: Chunk[] = [];
  const shift = { left: 0, right: 0 };
  let at = 0;
  const keep = (until: number): void => {
    const kept = tokens.base.slice(at, until).map(({ lead, text }, i) => {
      const [left, right] = [
        tokens.left[at + i + shift.left]?.lead ?? '',
        tokens.right[at + i + shift.right]?.lead ?? '',
      ];
      return (left === lead ? right : right === lead ? left : compareText(left, right) < 0 ? left : right) + text;
    });
    chunks.push(kept.join(''));
  };
  for (const { from, to, edits: own } of clustersOf(edits, tokens.base)) {
    keep(from);
    const start = { left: from + shift.left, right: from + shift.right };
    for (const edit of own) shift[edit.side] = edit.end - edit.to;
    const { base, left, right } = mapVersions(
      {
        base: tokens.base.slice(from, to),
        left: tokens.left.slice(start.left, to + shift.left),
        right: tokens.right.slice(start.right, to + shift.right),
      },
      textOf,
    );
    const both = compareText(left, right) < 0 ? left + right : right + left;
    chunks.push(
      left === base || left === right
        ? right
        : right === base
          ? left
          : own.every((e) => e.side === 'left')
            ? left
            : own.every((e) => e.side === 'right')
              ? right
              : from === to && insertions === 'keep'
                ? both
                : { base, left, right },
    );
    at = to;
  }
  keep(tokens.base.length);
  return chunks;
}

function editsOf(base: Tokens, side: Tokens): Edit[] {
  const [a, b] = [base.map(({ text }) => text), side.map(({ text }) => text)];
  const rate = (which: 'a' | 'b', position: number): number => {
    const previous = (which === 'a' ? base : side)[position - 1];
    return previous?.kind === 'stop' ? 1 : endsSentence(previous) ? 2 : 0;
  };
  return joinEdits(slideEdits(align(a, b), a, b, rate), (x, y) => y.from - x.to <= Math.min(2, sizeOf(x), sizeOf(y)));
}

function clustersOf(edits: readonly SideEdit[], base: Tokens): Cluster[] {
  const clusters: { from: number; to: number; edits: SideEdit[] }[] = [];
  for (const edit of edits) {
    const last = clusters.at(-1);
    const between = base.slice(last?.to, edit.from);
    if (last && weightOf(between) < 1 && !between.some(endsSentence)) {
      last.to = Math.max(last.to, edit.to);
      last.edits.push(edit);
    } else clusters.push({ from: edit.from, to: edit.to, edits: [edit] });
  }
  return clusters;
}
