import type { Insertions } from '../text/clusters.js';
import { missesMove } from '../text/lost-edits.js';
import { mergeAsLines, mergeProse, withLabelsReconciled } from '../text/merge-prose.js';
import { clashesOf, flatten, type Labels, type Mergeable, textsOf, type Versions } from '../text/mergeable.js';
import { hideEmbeds } from './merge-embeds.js';
import { mergeRoot } from './merge-root.js';

/** Merges notes, or a root. Two insertions at one point are both kept, and each embed is one item. */
export function mergeInput(versions: Versions<Mergeable>, labels: Labels): Mergeable {
  return mergeWithEmbeds(versions, labels, 'keep');
}

/** Merges text that may hold embeds. `insertions` applies if it holds none: in a root, both are always kept. */
export function mergeWithEmbeds(versions: Versions<Mergeable>, labels: Labels, insertions: Insertions): Mergeable {
  return mergeAsLines(versions, (lines) => {
    const embeds = hideEmbeds(withLabelsReconciled(lines));
    if (!embeds) return mergeProse(lines, { ...labels, insertions });

    const options = { ...labels, insertions: 'keep' } as const;
    const asList = mergeRoot(embeds.versions, embeds, options);
    // A list cannot follow a sentence into another paragraph. The prose merge can, and stands if the embeds agree.
    const asProse = mergeProse(embeds.versions, options);
    const embedsOf = (mergeable: Mergeable): string =>
      [flatten(mergeable, () => ''), textsOf(clashesOf(mergeable)).join('')].map(embeds.find).join('|');
    const isAsGood =
      embedsOf(asProse) === embedsOf(asList) &&
      (clashesOf(asProse).length <= clashesOf(asList).length || missesMove(asList, embeds.versions));
    return embeds.reveal(isAsGood ? asProse : asList);
  });
}
