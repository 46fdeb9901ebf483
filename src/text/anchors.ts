/** A position in each of two sequences. */
export type Pair = readonly [number, number];

/** Items that occur exactly once in each sequence, as many as keep their order in both. */
export function anchorsOf<T>(a: readonly T[], b: readonly T[]): Pair[] {
  const inB = uniquePositions(b);
  const pairs: Pair[] = [];
  for (const [item, i] of uniquePositions(a)) {
    const j = inB.get(item) ?? -1;
    if (i >= 0 && j >= 0) pairs.push([i, j]);
  }
  return longestRising(pairs, ([, j]) => j);
}

/** Each item's position, or -1 if it repeats. */
function uniquePositions<T>(items: readonly T[]): Map<T, number> {
  const positions = new Map<T, number>();
  items.forEach((item, index) => {
    positions.set(item, positions.has(item) ? -1 : index);
  });
  return positions;
}

/** A longest subsequence whose ranks rise, by patience sorting. */
export function longestRising<T>(items: readonly T[], rankOf: (item: T) => number): T[] {
  type Link = { item: T; rank: number; previous: Link | undefined };
  const piles: Link[] = [];
  for (const item of items) {
    const rank = rankOf(item);
    let low = 0;
    for (let high = piles.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((piles[middle] as Link).rank < rank) low = middle + 1;
      else high = middle;
    }
    piles[low] = { item, rank, previous: piles[low - 1] };
  }
  const rising: T[] = [];
  for (let link = piles.at(-1); link; link = link.previous) rising.push(link.item);
  return rising.reverse();
}
