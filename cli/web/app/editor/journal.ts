/** Typing that the server has not confirmed, kept in the browser from the keystroke on. */
import { ChangeSet } from '@codemirror/state';
import { between, blocksOf, Joined } from '../../live/blocks.js';
import type { ChangesJson, Keystrokes } from '../../live/protocol.js';
import type { Typed } from '../../server/typed.js';
import { forget, namesUnder, PROJECT, recall, remember } from '../storage.js';
import { storedInput } from './changes.js';
import { TAB, watchTabs } from './tabs.js';

const UNSENT = 'unsent:';
/** The keystrokes after a whole text, so that the text need not be written at each. */
const SINCE = 'since:';

/** A whole text for `edit`, or keystrokes for `type`. */
export type Entry = Typed | Keystrokes;

interface Since {
  readonly count: number;
  readonly changes: ChangesJson;
}

let typists = 0;

/** A typist's name starts with its tab's. */
export const newTypist = (): string => `${TAB}:${++typists}`;

/** False if there was no room. What was recorded before then stays. */
export function record(entry: Entry): boolean {
  const isRecorded = remember(UNSENT + entry.typist, entry);
  if (isRecorded) forget(SINCE + entry.typist);
  return isRecorded;
}

/** `changes` are to the joined text that was last recorded. */
export function recordSince(typist: string, count: number, changes: ChangeSet): boolean {
  return remember(SINCE + typist, { count, changes: changes.toJSON() } satisfies Since);
}

export function strike(typist: string): void {
  forget(UNSENT + typist);
  forget(SINCE + typist);
}

function withKeystrokes(entry: Entry): Entry {
  const since = recall<Since>(SINCE + entry.typist);
  if ('batches' in entry || !since || since.count <= entry.count) return entry;
  const recorded = Joined.of(blocksOf(entry));
  const { output, input } = recorded.after(ChangeSet.fromJSON(since.changes)).blocks;
  const text = { output: entry.output === undefined ? undefined : output, input: storedInput(input, entry.input) };
  const read = entry.back && recorded.after(ChangeSet.fromJSON(entry.back)).blocks;
  return { ...entry, ...text, count: since.count, back: read && between(blocksOf(text), read).toJSON() };
}

/** Hands over the unsent typing of every other tab, as soon as that tab is gone. */
export function inherit(adopt: (entry: Entry) => void): void {
  const whenGone = watchTabs((tab) => {
    const entries = namesUnder(UNSENT + tab).flatMap((name) => recall<Entry>(name) ?? []);
    for (const entry of entries) adopt(withKeystrokes(entry));
  });
  const notice = (name: string): void => {
    if (name.startsWith(UNSENT)) whenGone(name.slice(UNSENT.length, name.lastIndexOf(':')));
  };
  addEventListener('storage', ({ key }) => key?.startsWith(PROJECT) && notice(key.slice(PROJECT.length)));
  for (const name of namesUnder(UNSENT)) notice(name);
}
