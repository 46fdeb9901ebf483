/** Level's log files, and its manifest, which is framed in the same way: records, in fragments within 32 KiB pages. */
import { checkedLength, checksumOf, mended } from './checksum.js';
import { Cursor, type Row } from './cursor.js';

const PAGE = 32_768;
/** A checksum, a length, and the type, which counts as the fragment's first byte. */
const HEADER = 7;
const [WHOLE, FIRST, LAST] = [1, 2, 4];

export interface Log {
  /** The whole records, mended where they need it. */
  readonly records: readonly Buffer[];
  /** The starts of records that are cut short or beyond mending. */
  readonly remnants: readonly Buffer[];
  /** The offset up to which Level itself would read every record. */
  readonly soundTo: number;
  /** Something is wrong that a crash in the middle of a write would not explain. */
  readonly isFlawed: boolean;
}

/** From a header to the end of its page. `fragment` is absent if it is cut short or beyond mending. */
function readFragment(page: Buffer): { fragment?: Buffer; isFlawed: boolean } {
  const [checksum, length, rest] = [page.readUInt32LE(0), page.readUInt16LE(4) + 1, page.subarray(HEADER - 1)];
  const claimed = length <= rest.length ? rest.subarray(0, length) : undefined;
  if (claimed && checksumOf(claimed) === checksum) return { fragment: claimed, isFlawed: false };
  // After a power cut, a file can end in zeros that were never written.
  if (page.every((byte) => byte === 0)) return { isFlawed: false };
  const trueLength = checkedLength(rest, () => checksum);
  if (trueLength) return { fragment: rest.subarray(0, trueLength), isFlawed: true };
  return { fragment: claimed && mended(claimed, checksum), isFlawed: claimed !== undefined };
}

export function readLog(bytes: Buffer): Log {
  const [records, remnants]: [Buffer[], Buffer[]] = [[], []];
  let pieces: Buffer[] = [];
  let [soundTo, isFlawed, hasGap] = [0, false, false];
  const finish = (list: Buffer[]): void => {
    if (pieces.length > 0) list.push(Buffer.concat(pieces));
    pieces = [];
  };
  for (let at = 0; at + HEADER <= bytes.length; ) {
    const pageEnd = at - (at % PAGE) + PAGE;
    const page = bytes.subarray(at, pageEnd);
    const { fragment, isFlawed: isBad } = readFragment(page);
    isFlawed ||= isBad || (hasGap && fragment !== undefined);
    hasGap ||= !fragment;

    const found = fragment ?? page.subarray(HEADER - 1);
    const type = found[0]!;
    if (type <= FIRST) finish(remnants);
    if (type <= FIRST || pieces.length > 0) pieces.push(found.subarray(1));
    at += HEADER - 1 + found.length;
    if (!fragment) finish(remnants);
    else if (type === WHOLE || type === LAST) {
      finish(records);
      if (!isFlawed) soundTo = at;
    }
    if (pageEnd - at < HEADER) at = pageEnd;
  }
  finish(remnants);
  return { records, remnants, soundTo, isFlawed };
}

/** The writes of one record in a log, as far as they can be read. */
export function rowsOfBatch(batch: Buffer): Row[] {
  const rows: Row[] = [];
  try {
    const first = Number(batch.readBigUInt64LE(0));
    for (const cursor = new Cursor(batch, 12); !cursor.isDone; ) {
      const [isPut, key] = [cursor.byte() === 1, cursor.bytes()];
      rows.push({ key, sequence: first + rows.length, value: isPut ? cursor.bytes() : undefined });
    }
  } catch {
    // What came before the cut still counts.
  }
  return rows;
}
