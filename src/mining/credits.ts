/** Stands for text that no earlier attempt accounts for. */
export const NOBODY = -1;

/** Who first had each stretch of one text. An owner is an attempt's number, counted from the oldest. */
export class Credits {
  private readonly ends: number[] = [];
  private readonly owners: number[] = [];

  get length(): number {
    return this.ends.at(-1) ?? 0;
  }

  /** Gives everything from the present end up to `end` to one owner. */
  extend(end: number, owner: number): void {
    if (end <= this.length) return;
    if (this.owners.at(-1) === owner) this.ends[this.ends.length - 1] = end;
    else {
      this.ends.push(end);
      this.owners.push(owner);
    }
  }

  /** Appends the credits of a stretch of another text. */
  copy(source: Credits, start: number, end: number): void {
    const shift = this.length - start;
    for (let run = source.runAt(start), at = start; at < end; run++) {
      at = Math.min(source.ends[run]!, end);
      this.extend(at + shift, source.owners[run]!);
    }
  }

  ownerAt(offset: number): number {
    return this.owners[this.runAt(offset)] ?? NOBODY;
  }

  private runAt(offset: number): number {
    let low = 0;
    for (let high = this.ends.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.ends[middle]! > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
