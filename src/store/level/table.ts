/** Level's table files: blocks of sorted rows, a filter, a block that names the filter, an index, and a footer. */
import { checkedLength, checksumOf, mended } from './checksum.js';
import { Cursor, type Row } from './cursor.js';
import { unsnappy } from './snappy.js';

const FOOTER = 48;
const MAGIC = Buffer.from('57fb808b247547db', 'hex');
/** After its name, a key has a byte that tells a put from a deletion, and seven of sequence number. */
const KEY_END = 8;

export interface Table {
  /** Every row that can be read or mended. */
  readonly rows: readonly Row[];
  readonly isFlawed: boolean;
}

/** A block's last byte says whether it is compressed. Each key shares a start with the one before. */
function* pairsOf(block: Buffer): Generator<readonly [key: Buffer, value: Buffer]> {
  const bytes = block.at(-1) === 1 ? unsnappy(block.subarray(0, -1)) : block.subarray(0, -1);
  const end = bytes.length - 4 * (1 + bytes.readUInt32LE(bytes.length - 4));
  if (end < 0) throw new RangeError('It is no block of rows.');
  let key = Buffer.alloc(0);
  for (const cursor = new Cursor(bytes.subarray(0, end)); !cursor.isDone; ) {
    const [shared, own, size] = [cursor.varint(), cursor.varint(), cursor.varint()];
    key = Buffer.concat([key.subarray(0, shared), cursor.bytes(own)]);
    yield [key, cursor.bytes(size)];
  }
}

class TableReader implements Table {
  readonly rows: Row[] = [];
  isFlawed = false;

  constructor(private readonly bytes: Buffer) {
    let blocks: Buffer[] | undefined;
    this.attempt(() => {
      blocks = this.indexedBlocks();
    });
    for (const block of blocks ?? this.leadingBlocks()) {
      // Without the index, the first block that holds no rows is the filter.
      if (!this.attempt(() => this.take(block)) && !blocks) break;
    }
  }

  private attempt(read: () => void): boolean {
    try {
      read();
      return true;
    } catch {
      this.isFlawed = true;
      return false;
    }
  }

  /** The block whose offset and size come next. One that is beyond mending is given as it is, unless it is `vital`. */
  private block(handle: Cursor, vital = false): Buffer {
    const [offset, size] = [handle.varint(), handle.varint() + 1];
    const [block, checksum] = [this.bytes.subarray(offset, offset + size), this.bytes.readUInt32LE(offset + size)];
    if (checksumOf(block) === checksum) return block;
    this.isFlawed = true;
    const right = mended(block, checksum);
    if (!right && vital) throw new RangeError('The block fails its checksum.');
    return right ?? block;
  }

  private indexedBlocks(): Buffer[] {
    const footer = new Cursor(this.bytes.subarray(-FOOTER, -MAGIC.length));
    const [names, index] = [this.block(footer, true), this.block(footer, true)];
    while (!footer.isDone) if (footer.byte() !== 0) this.isFlawed = true;
    if (!this.bytes.subarray(-MAGIC.length).equals(MAGIC)) throw new RangeError('The footer is not there.');
    const blocksOf = (list: Buffer): Buffer[] => Array.from(pairsOf(list), ([, at]) => this.block(new Cursor(at)));
    blocksOf(names);
    return blocksOf(index);
  }

  /** A table that was cut short has lost its index. But a block ends where its checksum begins. */
  private *leadingBlocks(): Generator<Buffer> {
    for (let rest = this.bytes; ; ) {
      const length = checkedLength(rest.subarray(0, -4), (end) => rest.readUInt32LE(end));
      yield rest.subarray(0, length);
      if (length === undefined) return;
      rest = rest.subarray(length + 4);
    }
  }

  private take(block: Buffer): void {
    for (const [whole, value] of pairsOf(block)) {
      const end = whole.length - KEY_END;
      const key = whole.subarray(0, end);
      // Level copies a spoiled key into its next table under a sound checksum, and then cannot find its neighbours.
      if (this.rows.at(-1)?.key.compare(key) === 1) this.isFlawed = true;
      this.rows.push({ key, sequence: whole.readUIntLE(end + 1, 6), value: whole[end] ? value : undefined });
    }
  }
}

export function readTable(bytes: Buffer): Table {
  return new TableReader(bytes);
}
