import type { Edit } from '../text/align.js';

/** Stands for text that no earlier attempt accounts for. */
export const NOBODY = -1;

/** A stretch of a text, and who first had it. An owner is an attempt's number, counted from the oldest. */
export interface Claim {
  readonly start: number;
  readonly end: number;
  readonly owner: number;
}

/** Credits as they are kept: the length of each run, and then its owner. */
export type Runs = readonly number[];

/** How many of `count` items come before the first that `isPast`. */
function countBefore(count: number, isPast: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Who first had each stretch of one text. */
export class Credits {
  static readonly none: Credits = new Credits(new Int32Array(), new Int32Array());

  private constructor(
    private readonly ends: Int32Array,
    private readonly owners: Int32Array,
    private readonly kept?: Runs,
  ) {}

  static of(runs: Runs): Credits {
    const [ends, owners] = [new Int32Array(runs.length / 2), new Int32Array(runs.length / 2)];
    for (let at = 0, end = 0; at < ends.length; at++) {
      end += runs[2 * at]!;
      ends[at] = end;
      owners[at] = runs[2 * at + 1]!;
    }
    return new Credits(ends, owners, runs);
  }

  get runs(): Runs {
    const { ends, owners, kept } = this;
    if (kept) return kept;
    const runs: number[] = [];
    for (let at = 0; at < ends.length; at++) runs.push(ends[at]! - (ends[at - 1] ?? 0), owners[at]!);
    return runs;
  }

  /** `ownerAt` for offsets that only grow. */
  inOrder(): (offset: number) => number {
    const { ends, owners } = this;
    let at = 0;
    return (offset) => {
      while (at < ends.length && ends[at]! <= offset) at++;
      return owners[at] ?? NOBODY;
    };
  }

  get length(): number {
    return this.ends.at(-1) ?? 0;
  }

  ownerAt(offset: number): number {
    return this.owners[this.runAt(offset)] ?? NOBODY;
  }

  /** The owner of an offset in the text that `edits` make of this one. What they brought is nobody's. */
  ownerAfter(edits: readonly Edit[], offset: number): number {
    const edit = edits[countBefore(edits.length, (index) => edits[index]!.start > offset) - 1];
    if (!edit) return this.ownerAt(offset);
    return offset < edit.end ? NOBODY : this.ownerAt(offset - edit.end + edit.to);
  }

  /** The credits of the text that `edits` make of this one. `claims`, in order, are for the words that they brought. */
  edited(edits: readonly Edit[], claims: readonly Claim[]): Credits {
    const room = this.ends.length + 2 * edits.length + claims.length;
    const [ends, owners] = [new Int32Array(room), new Int32Array(room)];
    let count = 0;
    const extend = (end: number, owner: number): void => {
      if (end <= (ends[count - 1] ?? 0)) return;
      if (owners[count - 1] !== owner) owners[count++] = owner;
      ends[count - 1] = end;
    };
    const copy = (from: number, to: number, shift: number): void => {
      if (from === to) return;
      const [first, last] = [this.runAt(from), this.runAt(to - 1)];
      extend(Math.min(this.ends[first]!, to) + shift, this.owners[first]!);
      owners.set(this.owners.subarray(first + 1, last + 1), count);
      count = shifted(this.ends.subarray(first + 1, last + 1), shift, ends, count);
      ends[count - 1] = to + shift;
    };

    let [at, shift, next] = [0, 0, 0];
    for (const { from, to, end } of edits) {
      copy(at, from, shift);
      for (; next < claims.length && claims[next]!.start < end; next++) {
        extend(Math.min(claims[next]!.end, end), claims[next]!.owner);
      }
      // Only where a word starts does the owner matter, so what is left may join the run before.
      extend(end, owners[count - 1] ?? NOBODY);
      [at, shift] = [to, end - to];
    }
    copy(at, this.length, shift);
    return new Credits(ends.subarray(0, count), owners.subarray(0, count));
  }

  private runAt(offset: number): number {
    return countBefore(this.ends.length, (index) => this.ends[index]! > offset);
  }
}

/** Writes `ends` into `target` from `at`, and gives the place after them. */
function shifted(ends: Int32Array, shift: number, target: Int32Array, at: number): number {
  for (let index = 0; index < ends.length; index++) target[at + index] = ends[index]! + shift;
  return at + ends.length;
}
