/** Which pins hold for a file, and which pinned phrases a text has lost. */
import { isRoot } from '../document/path-kinds.js';
import type { Logged } from '../history/document-log.js';
import type { Snapshot } from '../history/history.js';
import type { PinEntry } from '../store/change.js';
import type { Entry } from '../store/tree.js';
import { closure, parentsIn, targetsOf } from './embeds.js';
import { heldBy } from './moves.js';

export interface HeldPin extends Logged<PinEntry> {
  readonly on: Entry;
}

/** Oldest first. */
export function ownPins(snapshot: Snapshot, on: Entry): HeldPin[] {
  return heldBy(snapshot, on.id, 'pin').map((pin) => ({ ...pin, on }));
}

/** Those of the files above it, outermost first, and then its own. */
export function pinsFor(snapshot: Snapshot, entry: Entry): HeldPin[] {
  return closure(entry, parentsIn(snapshot))
    .reverse()
    .flatMap((above) => ownPins(snapshot, above));
}

/** Wrapping is no part of the wording. */
export function unwrapped(words: string): string {
  return words.normalize('NFC').replace(/\s+/g, ' ').trim();
}

export function hasPhrase(text: string, phrase: string): boolean {
  return unwrapped(text).includes(unwrapped(phrase));
}

/** The phrases that a file's next text must have: its own, and those of a root that stand in this file now. */
export function phrasesFor(snapshot: Snapshot, entry: Entry): HeldPin[] {
  const standsHere = (phrase: string): boolean => hasPhrase(snapshot.history.objects.text(entry.blob), phrase);
  const belongsHere = ({ on, entry: pin }: HeldPin): boolean =>
    standsHere(pin.text) || (on.id === entry.id && !standsUnder(snapshot, on, pin.text));
  return pinsFor(snapshot, entry).filter((pin) => pin.entry.phrase && belongsHere(pin));
}

/** For any text of a file, the pinned phrases that it lacks. */
export function droppedPhrases(snapshot: Snapshot, entry: Entry): (text: string) => string[] {
  const phrases = [...new Set(phrasesFor(snapshot, entry).map((pin) => pin.entry.text))];
  return (text) => phrases.filter((phrase) => !hasPhrase(text, phrase));
}

/** Whether a root, or a file under it, has the phrase. A document's sources do not count: they are not its words. */
function standsUnder(snapshot: Snapshot, root: Entry, phrase: string): boolean {
  return (isRoot(root) ? closure(root, (entry) => targetsOf(snapshot, entry)) : [root]).some(
    ({ kind, blob }) => kind !== 'file' && hasPhrase(snapshot.history.objects.text(blob), phrase),
  );
}

/** The phrases pinned on a file that are nowhere to be found. */
export function lostPhrases(snapshot: Snapshot, entry: Entry): HeldPin[] {
  return ownPins(snapshot, entry).filter((pin) => pin.entry.phrase && !standsUnder(snapshot, entry, pin.entry.text));
}
