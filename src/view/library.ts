import { parse } from '../document/parse.js';
import type { Snapshot } from '../history/history.js';
import type { Library, Source } from '../publish/article.js';
import type { Entry } from '../store/tree.js';
import { targetOf, whyBroken } from './embeds.js';
import { renderText } from './file.js';

function sourceOf({ history: { objects } }: Snapshot, entry: Entry): Source {
  const { path, kind, blob, head, input, conflict } = entry;
  const text = objects.text(blob);
  // A conflict in the notes of a section does not touch the article.
  const conflicted = Boolean(conflict?.blob ?? conflict?.file ?? (entry.embeds && conflict));
  if (kind === 'document')
    return { path, head: objects.text(head!), output: text, input: objects.text(input!), conflicted };
  return { path, head: text, input: '', conflicted, fault: kind === 'broken' ? parse(text).fault : undefined };
}

/** A snapshot, as the builder of an article reads it. `shown` gives a working file's text, for line numbers. */
export function libraryOf(snapshot: Snapshot, shown?: (path: string) => string | undefined): Library {
  const { tree, history } = snapshot;
  return {
    source(path) {
      const entry = tree.at(path);
      return entry && entry.kind !== 'file' ? sourceOf(snapshot, entry) : undefined;
    },
    resolve: (from, embed) => (whyBroken(snapshot, from, embed) ? undefined : targetOf(tree, from, embed)?.path),
    whyBroken: (from, embed) => whyBroken(snapshot, from, embed) ?? '',
    bytes(path) {
      const entry = tree.at(path);
      return entry?.kind === 'file' ? history.objects.read('blob', entry.blob) : undefined;
    },
    shown: (path) => shown?.(path) ?? renderText(snapshot, tree.at(path)!),
  };
}
