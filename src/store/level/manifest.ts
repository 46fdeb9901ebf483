/** Level's list of the files that make up a database, which it keeps as a log of edits. */
import { Cursor } from './cursor.js';
import { readLog } from './log.js';

export interface Manifest {
  /** Logs from this number on hold writes that no table has. A database that was never opened has 0. */
  readonly log: number;
  /** Each table's size, by its number. */
  readonly tables: ReadonlyMap<number, number>;
}

const [LOG_NUMBER, COMPARATOR, COMPACTED_TO, TABLE_REMOVED, TABLE_ADDED] = [2, 1, 5, 6, 7];

/** Undefined if it is damaged. */
export function readManifest(bytes: Buffer): Manifest | undefined {
  const { records, isFlawed } = readLog(bytes);
  if (isFlawed) return undefined;
  const tables = new Map<number, number>();
  let log: number | undefined;
  for (const cursor = new Cursor(Buffer.concat(records)); !cursor.isDone; ) {
    // Every field has a number first: its value, a length or a level.
    const [tag, number] = [cursor.varint(), cursor.varint()];
    if (tag === LOG_NUMBER) log = number;
    else if (tag === COMPARATOR) cursor.bytes(number);
    else if (tag === COMPACTED_TO) cursor.bytes();
    else if (tag === TABLE_REMOVED) tables.delete(cursor.varint());
    else if (tag === TABLE_ADDED) {
      tables.set(cursor.varint(), cursor.varint());
      // Its first key, and its last.
      cursor.bytes();
      cursor.bytes();
    }
  }
  return log === undefined ? undefined : { log, tables };
}
