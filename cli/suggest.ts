/** Insertions, removals, replacements and swaps of neighbours. */
function slips(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [[i], rows[i - 1]!];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2]![j - 2]! + 1 : Infinity;
      row[j] = Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + Number(a[i - 1] !== b[j - 1]), swapped);
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}

/** The known word that a mistyped one most likely meant. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const word = typed.toLowerCase().slice(0, 40);
  const letters = word.replace(/^-+/, '').length;
  const cost = (name: string): number => (letters > 1 && name.startsWith(word) ? 1 : slips(word, name.toLowerCase()));
  const [best] = known.toSorted((a, b) => cost(a) - cost(b));
  return best !== undefined && letters > 1 && cost(best) <= (letters > 4 ? 2 : 1) ? best : undefined;
}
