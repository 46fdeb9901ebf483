import { mergePassages } from '../text/merge-passages.js';
import type { Labels, Passage, Versions } from '../text/passage.js';
import { mergeInput } from './merge-input.js';

/** Merges the text above an output block. */
export function mergeHead(versions: Versions<Passage>, labels: Labels): Passage {
  return mergeInput(versions, labels);
}

/** Merges a Markdown file that has no output block. */
export function mergeWhole(versions: Versions<Passage>, labels: Labels): Passage {
  return mergePassages(versions, { ...labels, insertions: 'flag' });
}
