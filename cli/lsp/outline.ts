/** A buffer's headings and embeds. It needs no project. */
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from 'vscode-languageserver';
import type { Span } from '../../src/api/places.js';
import { plainText } from '../../src/document/headings.js';
import { decoded } from '../../src/document/percent.js';
import type { EditorText } from '../../src/operations/editing/editor-text.js';
import { headingsOf, trimmed } from '../../src/places/paragraphs.js';

interface Item extends Span {
  readonly name: string;
  /** An embed is deeper than any heading. */
  readonly level: number;
  readonly inside?: readonly Item[];
  readonly label: Span;
}

const EMBED = 7;

function headingsIn(text: string, part: Span): Item[] {
  return headingsOf(text.slice(part.start, part.end)).flatMap(({ start, end, level, text: words, container }) => {
    const label = { start: part.start + start, end: part.start + end };
    return container ? [] : { ...label, label, level, name: plainText(words) || '#'.repeat(level) };
  });
}

/** Each item runs to the next that is no deeper. */
function nested(content: EditorText, items: readonly Item[], limit: number): DocumentSymbol[] {
  const symbols: DocumentSymbol[] = [];
  for (let at = 0, next = 1; at < items.length; at = next++) {
    const { name, level, start, label, inside, end: own } = items[at]!;
    while (next < items.length && items[next]!.level > level) next++;
    const end = inside ? own : Math.max(own, trimmed(content.text, { start, end: items[next]?.start ?? limit }).end);
    symbols.push({
      name,
      kind: inside ? SymbolKind.File : SymbolKind.String,
      range: content.rangeOf({ start, end }),
      selectionRange: content.rangeOf(label),
      children: nested(content, inside ?? items.slice(at + 1, next), end),
    });
  }
  return symbols;
}

/** An output's headings do not run on into the notes. */
export function outline(content: EditorText): DocumentSymbol[] {
  const { text } = content;
  return (['head', 'blob', 'input'] as const).flatMap((block) => {
    const stretches = content.stretches.filter((stretch) => stretch.block === block);
    const items = stretches.flatMap(({ embed, start, end }): Item[] => {
      if (!embed) return headingsIn(text, { start, end });
      const name = decoded(embed.src).replace(/^\.\//, '').trim() || 'embed';
      return [
        {
          name,
          level: EMBED,
          start,
          end,
          label: { start, end: embed.inner.start },
          inside: headingsIn(text, embed.inner),
        },
      ];
    });
    return nested(content, items, stretches.at(-1)?.end ?? 0);
  });
}

/** For a client that cannot show a tree. */
export function flattened(
  uri: string,
  symbols: readonly DocumentSymbol[],
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, containerName, location: { uri, range } },
    ...flattened(uri, children, name),
  ]);
}
