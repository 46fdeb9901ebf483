/** The latest blame of each long history, kept in the store. It is derived, and may be dropped at any time. */
import type { Blamed } from '../api/assist.js';
import { type Database, type Key, keyOf } from '../store/database.js';
import { fromHex, toHex } from '../store/hash.js';

/** An attempt, as far as it never changes. */
export type Source = Omit<Blamed, 'text' | 'path' | 'rejected'> & { readonly doc: string };

export interface Answer {
  readonly sources: readonly Source[];
  /** For each run, its length and its place in `sources`. */
  readonly runs: readonly (readonly [length: number, source: number])[];
}

type Writer = Omit<Source, 'id'>;
/** Attempts are many and their writers few, so each writer is spelled once. */
type Stored = readonly [question: string, ids: Uint8Array, writerOf: number[], writers: string[], runs: Answer['runs']];

const ID_BYTES = 32;
const keyFor = (doc: string): Key => keyOf('mb', doc);

export function recallAnswer(database: Database, doc: string, question: string): Answer | undefined {
  let stored: Stored | undefined;
  try {
    stored = database.getRecord(keyFor(doc)) as Stored | undefined;
  } catch {
    // A damaged record is written anew.
  }
  if (stored?.[0] !== question) return undefined;
  const [, bytes, writerOf, spelled, runs] = stored;
  const [ids, writers] = [toHex(bytes), spelled.map((writer): Writer => JSON.parse(writer))];
  const idAt = (at: number): string => ids.slice(2 * ID_BYTES * at, 2 * ID_BYTES * (at + 1));
  return { sources: writerOf.map((writer, at) => ({ id: idAt(at), ...writers[writer]! })), runs };
}

/** A store that cannot be written still gives its answer. */
export async function keepAnswer(database: Database, doc: string, question: string, answer: Answer): Promise<void> {
  const spelled = answer.sources.map(({ id: _, ...writer }) => JSON.stringify(writer));
  const writers = [...new Set(spelled)];
  const ids = fromHex(answer.sources.map(({ id }) => id).join(''));
  const stored: Stored = [question, ids, spelled.map((writer) => writers.indexOf(writer)), writers, answer.runs];
  database.putRecord(keyFor(doc), stored);
  await database.jot().catch(() => database.discard());
}
