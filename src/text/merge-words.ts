import type { Chunk } from './chunks.js';
import { type Cluster, clustersOf, HANDS, type Hand, type Insertions, type Span } from './clusters.js';
import { contains } from './contains.js';
import { mapVersions, swapSides, type Versions } from './passage.js';
import { mergeSpace, rewrapSpace, seamSpace } from './spacing.js';
import { commentedOut, endsSentence, spell, type Token, type Tokens, textOf, tokenize } from './tokens.js';

/** A span, and whose tokens stand in it, in order. With nobody's, it is a conflict. */
interface Ruling extends Span {
  readonly take: readonly Hand[];
}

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
  return write(widenToSentences(rulings, tokens.base), tokens);
}

function within({ start, end }: Span, tokens: Versions<Tokens>): Versions<Tokens> {
  return mapVersions(tokens, (version, name) => version.slice(start[name], end[name]));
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

function write(rulings: readonly Ruling[], tokens: Versions<Tokens>): Chunk[] {
  const chunks: Chunk[] = [];
  const spacesAt = (at: Versions<number>): Versions<string> =>
    mapVersions(tokens, (version, name) => version[at[name]]?.lead ?? '');
  const edgeSpace = (at: Versions<number>, hand: Hand): string => {
    const spaces = spacesAt(at);
    return rewrapSpace(spaces.base, spaces[hand], spaces[hand === 'left' ? 'right' : 'left'], tokens[hand][at[hand]]);
  };
  let at = { base: 0, left: 0, right: 0 };
  let merged = '';
  let previous: Token | undefined;
  /** The space that the ruling just written wants after it. */
  let owed: string | undefined;
  let isSeam = false;

  const put = (run: Tokens, space: string): void => {
    if (run.length === 0) return;
    const lead = isSeam ? seamSpace(previous, run[0], space || (owed ?? '')) : space;
    merged += lead + textOf(run).slice(run[0]!.lead.length);
    [previous, owed, isSeam] = [run.at(-1), undefined, false];
  };
  const keepUntil = (position: number): void => {
    for (; at.base < position; at = mapVersions(at, (index) => index + 1)) {
      put([tokens.base[at.base]!], owed ?? mergeSpace(spacesAt(at)));
    }
  };

  for (const ruling of rulings) {
    keepUntil(ruling.start.base);
    const own = within(ruling, tokens);
    for (const hand of ruling.take) {
      isSeam ||= owed !== undefined;
      put(own[hand], edgeSpace(ruling.start, hand));
      const after = own.base.length === 0 ? spacesAt(ruling.end)[hand] : edgeSpace(ruling.end, hand);
      owed = after || (owed ?? '');
    }
    if (ruling.take.length === 0) {
      const after = spacesAt(ruling.end);
      const texts = mapVersions(own, (run, name) => {
        const next = run[0] ?? tokens[name][ruling.end[name]];
        const text = (textOf(run) + after[name]).slice(next?.lead.length);
        return (owed === undefined ? (next?.lead ?? '') : seamSpace(previous, next, next?.lead || owed)) + text;
      });
      chunks.push(merged, texts);
      merged = '';
      // The conflict holds the space after it, so what follows begins as a line does.
      [previous, owed, isSeam] = [undefined, '', false];
    }
    at = ruling.end;
  }
  keepUntil(tokens.base.length);
  return [...chunks, merged];
}
