import type { Amendment } from '../history/amendment.js';
import { blocksOf } from '../history/blocks.js';
import type { Entry } from '../store/tree.js';
import { distance } from '../text/diff.js';
import type { Identity } from './identify.js';
import type { AbsorbOptions } from './reading.js';

/**
 * A file's own text is saved as it was typed, since going back may be just what the writer means. But if it is nearer
 * to what the file said before Grove changed it, an editor has probably written over that change unseen.
 */
export function warnIfBehind(
  { objects }: Amendment,
  { base, origin }: Identity,
  typed: Entry,
  { warn }: AbsorbOptions,
): void {
  const old = base && origin?.earlier?.at(-1)?.tree.get(base.id);
  if (!warn || !base || old?.kind !== typed.kind || base.kind !== typed.kind) return;
  const isBehind = blocksOf(typed).some((block) => {
    if (old[block] === base[block] || typed[block] === base[block]) return false;
    const gap = (from: Entry, to: Entry): number => distance(objects.text(from[block]!), objects.text(to[block]!));
    // Going by way of the old text is no detour, so all that Grove changed has been put back.
    return gap(base, old) > 0 && gap(base, typed) >= gap(base, old) + gap(old, typed);
  });
  if (!isBehind) return;
  const what = `This save takes back a change that Grove had made to ${typed.path}. If your editor had not reloaded the file`;
  warn({ code: 'old-buffer', path: typed.path, message: `${what}, \`grove diff HEAD~1\` shows what went.` });
}
