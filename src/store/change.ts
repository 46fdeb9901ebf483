/** A change: one step in the history, with the entries that it appends to documents' logs. */
import { fromHex, type Hash, hashOf } from '../hash.js';
import { decode, encode } from './cbor.js';
import { count, dictionary, type Extensible, hash, list, record, text } from './codec.js';
import type { LogEntry } from './log-entry.js';
import { blobsNamedBy, logEntryCodec } from './log-kinds.js';

export type * from './log-entry.js';

/** For each author, how many of their changes had been seen. */
export type Clock = ReadonlyMap<string, number>;

export interface Change extends Extensible {
  readonly parents: readonly Hash[];
  readonly tree: Hash;
  readonly author: string;
  /** The author's address, for the git commit that shows the change. */
  readonly email?: string;
  /** The model of the agent that made its edits for the author. It speaks for the revisions that have no log entry. */
  readonly model?: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly message: string;
  readonly clock: Clock;
  /** Entries of a kind that this version does not know hold their place as `undefined`. */
  readonly log: readonly (LogEntry | undefined)[];
  /** Where it was made. An automatic merge has none. */
  readonly branch?: string;
  readonly undoes?: Hash;
  readonly redoes?: Hash;
  /** The git commit, made without Grove, that it stands for. */
  readonly commit?: string;
  /** The version of the merge rules that made an automatic merge. Absent for version 1, and where none was needed. */
  readonly rules?: number;
}

const changeCodec = record<Change>(
  {
    parents: list(hash),
    tree: hash,
    author: text,
    email: text,
    model: text,
    time: count,
    message: text,
    clock: dictionary(count),
    log: list(logEntryCodec),
    branch: text,
    undoes: hash,
    redoes: hash,
    commit: text,
    rules: count,
  },
  ['parents', 'tree', 'author', 'time', 'message', 'clock', 'log'],
);

/** The last millisecond of the year 9999. */
export const LATEST_TIME = 253_402_300_799_999;

/** For new changes only. A stored change always travels as the bytes it came in. */
export function encodeChange(change: Change): Buffer {
  return encode(changeCodec.write(change));
}

/** Throws on anything but a well-formed change. */
export function decodeChange(bytes: Uint8Array): Change {
  const change = changeCodec.read(decode(bytes));
  if (change.time > LATEST_TIME) throw new TypeError('expected a time before the year 10000');
  return change;
}

/** The id of the log entry at `index` in a change. */
export function entryId(change: Hash, index: number): Hash {
  return hashOf(fromHex(change + index.toString(16).padStart(8, '0')));
}

/** Every blob that a change's log needs. */
export function blobsOfChange({ log }: Change): Hash[] {
  return log.flatMap((entry) => (entry ? blobsNamedBy(entry).map(({ blob }) => blob) : []));
}
