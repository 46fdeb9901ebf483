/** Reads Level's varints and byte strings in turn. It throws a RangeError past the end. */
export class Cursor {
  constructor(
    private readonly source: Buffer,
    private at = 0,
  ) {}

  get isDone(): boolean {
    return this.at >= this.source.length;
  }

  byte(): number {
    return this.source.readUInt8(this.at++);
  }

  varint(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Without a length, the one that comes first. */
  bytes(length = this.varint()): Buffer {
    if (!(this.at + length <= this.source.length)) throw new RangeError('The bytes are cut short.');
    this.at += length;
    return this.source.subarray(this.at - length, this.at);
  }
}

/** One write. Of two with one key, the higher sequence number stands. */
export interface Row {
  readonly key: Buffer;
  readonly sequence: number;
  /** Absent for a deletion. */
  readonly value?: Buffer;
}
