/** An output is stale once a source has changed since it was written. */
import type { Snapshot } from '../history/history.js';
import type { Entry } from '../store/tree.js';
import { targetsOf } from './embeds.js';

/** The entry with its sources as they stand. With `keep`, only embeds that it did not have before are noted afresh. */
export function withSources(snapshot: Snapshot, entry: Entry, keep?: Entry['sources']): Entry {
  const sources = (entry.kind === 'document' ? targetsOf(snapshot, entry) : [])
    .filter(({ id, kind }) => id !== entry.id && (kind === 'document' || keep?.has(id)))
    .map(({ id, blob }) => [id, keep?.get(id) ?? blob] as const);
  return { ...entry, sources: sources.length > 0 ? new Map(sources) : undefined };
}

/** The sources that have changed. An output that is empty, or only a title, drew on nothing. */
export function changedSources({ tree, history }: Snapshot, entry: Entry): Entry[] {
  const changed = [...(entry.kind === 'document' ? (entry.sources ?? []) : [])].flatMap(([id, blob]) => {
    const source = tree.get(id);
    return source?.kind === 'document' && source.blob !== blob ? [source] : [];
  });
  const hasProse = (): boolean => /^(?!#{1,6}\s)[ \t]*\S/m.test(history.objects.text(entry.blob));
  return changed.length > 0 && hasProse() ? changed : [];
}
