import type { Chunk } from './chunks.js';
import { type Cluster, clustersOf, HANDS, type Hand, type Insertions, within } from './clusters.js';
import { contains } from './contains.js';
import { mapVersions, swapSides, type Versions } from './passage.js';
import { type Ruling, writeRulings } from './rulings.js';
import { commentedOut, endsSentence, spell, type Tokens, textOf, tokenize } from './tokens.js';

/** Merges whole lines word by word. `fence` is the code fence that is open where they begin. */
export function mergeWords(texts: Versions<string>, fence: string, insertions: Insertions): Chunk[] {
  // Ties are broken by the sides' texts, never by which of them is left.
  if (texts.left > texts.right) {
    const chunks = mergeWords(swapSides(texts), fence, insertions);
    return chunks.map((chunk) => (typeof chunk === 'string' ? chunk : swapSides(chunk)));
  }
  const tokens = mapVersions(texts, (text) => tokenize(text, fence));
  const hidden = mapVersions(tokens, commentedOut);
  // Commenting text out removes it as a deletion does, and the other side's edit would vanish with it.
  const isBuried = ({ start, end, hands }: Cluster): boolean =>
    HANDS.some(
      (hand) => !hands.has(hand) && hidden[hand][start[hand]] && hidden[hand][end[hand]] && !hidden.base[start.base],
    );
  const rulings = clustersOf(tokens, insertions).map((cluster) => ({
    ...cluster,
    take: isBuried(cluster) ? [] : judge(cluster, tokens, insertions),
  }));
  return writeRulings(widenToSentences(rulings, tokens.base), tokens);
}

function judge(cluster: Cluster, tokens: Versions<Tokens>, insertions: Insertions): Hand[] {
  if (cluster.hands.size === 1) return [...cluster.hands];
  const own = within(cluster, tokens);
  const [first, second]: [Hand, Hand] = textOf(own.left) <= textOf(own.right) ? ['left', 'right'] : ['right', 'left'];
  if (spell(own.left).join('\0') === spell(own.right).join('\0')) return [first];
  if (contains(own.base, own[second], own[first])) return [first];
  if (contains(own.base, own[first], own[second])) return [second];
  return own.base.length === 0 && insertions === 'keep' ? [first, second] : [];
}

/** Grows each conflict to whole sentences, so that every side of it is a sentence that somebody wrote. */
function widenToSentences(rulings: readonly Ruling[], base: Tokens): Ruling[] {
  const widened: Ruling[] = [];
  const moved = (at: Versions<number>, by: number): Versions<number> => mapVersions(at, (position) => position + by);
  for (let index = 0; index < rulings.length; index++) {
    let { start, end, take } = rulings[index]!;
    while (take.length === 0 && !endsSentence(base[start.base - 1])) {
      start = widened.at(-1)?.end.base === start.base ? widened.pop()!.start : moved(start, -1);
    }
    while (take.length === 0 && end.base < base.length && !endsSentence(base[end.base - 1])) {
      end = rulings[index + 1]?.start.base === end.base ? rulings[++index]!.end : moved(end, 1);
    }
    widened.push({ start, end, take });
  }
  return widened;
}
