/** Carries what was typed inside an embed back to the output that it came from. */
import { rebaseLinks, restoreLinks } from '../document/links.js';
import { outputText } from '../document/padding.js';
import type { Amendment } from '../history/amendment.js';
import { readBlock, withBlocks } from '../history/blocks.js';
import { DocumentLog } from '../history/document-log.js';
import { mergeOutput } from '../history/merge-entry.js';
import { type Hash, hashOf } from '../store/hash.js';
import type { Entry } from '../store/tree.js';
import { distance } from '../text/diff.js';
import { isSettled, type Passage, passageOf } from '../text/passage.js';
import type { BodyEdit } from './embed-tags.js';
import type { AbsorbOptions } from './reading.js';

/** Gives the blob of the body as it was typed. */
export function flowBack(amendment: Amendment, edit: BodyEdit, options: AbsorbOptions): Hash {
  const { objects, before } = amendment;
  const { parent, drawnAt, body, shown } = edit;
  const { label, reason, warn } = options;
  const source = amendment.get(edit.source)!;
  const typedOver = (revision: Entry): string =>
    outputText(restoreLinks(body, objects.text(revision.blob), revision.path, drawnAt));
  const text = typedOver(shown[0] ?? source);
  const blob = hashOf(text);
  if (blob === source.blob) return blob;

  const log = new DocumentLog(before.history, source.id, options.imported ? before.reach : undefined);
  const wasDrawn = (revision: Entry): boolean =>
    rebaseLinks(objects.text(revision.blob), revision.path, drawnAt) === body;
  const twin = log.findAttempt((attempt) => attempt.blob === blob);
  const wasOutput = twin && (!twin.entry.proposed || log.verdictOn(twin.id) === 'accepted');
  if (shown.some(wasDrawn) || wasOutput || (twin && shown.length === 0)) {
    const message = `${parent} held an earlier revision of ${source.path}, and is brought up to date.`;
    warn?.({ code: 'old-embed', path: parent, message: `${message} To go back to it, use \`grove accept\`.` });
    return shown.find(wasDrawn)?.blob ?? blob;
  }

  const typed = { ...source, blob: objects.writeText(text, source.blob) };
  if (shown.length === 0) {
    amendment.attempt(typed, { from: source.blob, proposed: true, reason: `Found in the embed in ${parent}.` });
    const message = `The embed in ${parent} differs from ${source.path}. Its text is kept there as a proposed attempt.`;
    warn?.({ code: 'embed-differs', path: parent, message });
    return blob;
  }

  const labels = { left: { ...label, branch: source.path }, right: { ...label, branch: parent } };
  const mergedOver = (revision: Entry): Passage => {
    const versions = {
      base: passageOf([objects.text(revision.blob)]),
      left: readBlock(objects, source, 'blob'),
      right: passageOf([typedOver(revision)]),
    };
    return mergeOutput(versions, labels);
  };
  // An old buffer may have been edited too. It is nearer to its own revision, and has left alone what changed since.
  const gap = (revision: Entry): number => distance(objects.text(revision.blob), text);
  const nearest = shown.reduce((best, revision) => (gap(revision) < gap(best) ? revision : best));
  const base = nearest !== shown[0] && isSettled(mergedOver(nearest)) ? nearest : shown[0]!;
  const merged = withBlocks(objects, source, { blob: mergedOver(base) });
  if (merged.blob === source.blob && merged.conflict?.blob === source.conflict?.blob) return blob;

  amendment.put(merged);
  amendment.attempt(typed, { from: base.blob, origin: 'hand', reason });
  if (merged.blob !== typed.blob && merged.blob !== source.blob) {
    amendment.attempt(merged, { from: source.blob, origin: 'merge' });
  }
  return blob;
}
