import { mergePassages } from '../text/merge-passages.js';
import type { Labels, Passage, Versions } from '../text/passage.js';

/** Merges notes, or a root. Two insertions at one point are both kept. */
export function mergeInput(versions: Versions<Passage>, labels: Labels): Passage {
  return mergePassages(versions, { ...labels, insertions: 'keep' });
}
