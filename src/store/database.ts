/** One visit to the Level database: synchronous reads, and writes that wait in memory until they go as one batch. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { GroveError } from '../errors.js';
import { type Cbor, decode, encode } from './cbor.js';
import { damaged } from './damage.js';
import { inTurn, type NodeLevel, openLevel, pause, storeError } from './lock.js';

export const FORMAT = 1;

/** A key's bytes, one to a character. */
export type Key = string;

export function keyOf(prefix: string, name: string): Key {
  return prefix + Buffer.from(name).toString('latin1');
}

const bytesOf = (key: Key): Buffer => Buffer.from(key, 'latin1');

/** Level leaves a small table behind at each opening, and a short process exits before it has merged them. */
const TABLE_BACKLOG = 10;

export class Database {
  private readonly staged = new Map<Key, Buffer | undefined>();
  private serial = 0;

  private constructor(
    private readonly level: NodeLevel,
    private readonly witness: string,
  ) {}

  /**
   * Holds the store's lock while `work` runs. Whatever `work` has not committed is dropped.
   * In `repair` mode a store that has lost writes opens all the same.
   */
  static visit<T>(
    groveFolder: string,
    mode: 'open' | 'create' | 'repair',
    work: (database: Database) => T | Promise<T>,
  ): Promise<T> {
    return inTurn(groveFolder, async () => {
      const level = await openLevel(join(groveFolder, 'store'), mode !== 'open');
      try {
        const database = new Database(level, join(groveFolder, 'serial'));
        database.checkFormat(mode);
        const result = await work(database);
        await database.catchUp();
        return result;
      } finally {
        await level.close();
      }
    });
  }

  private checkFormat(mode: 'open' | 'create' | 'repair'): void {
    let header: Map<string, number> | undefined;
    try {
      header = this.getRecord('format') as Map<string, number> | undefined;
    } catch (error) {
      if (mode !== 'repair') throw error;
    }
    const format = header?.get('version') ?? FORMAT;
    if (format > FORMAT) {
      throw new GroveError('newer-format', `This store has format ${format}, and this Grove reads format ${FORMAT}.`, {
        hint: 'Install a newer Grove. Nothing was changed.',
      });
    }
    this.serial = header?.get('serial') ?? 0;
    // Level drops a damaged log record in silence. A count kept outside it shows the loss.
    const lost = this.witnessed() - this.serial;
    if (mode !== 'repair' && lost > 0) throw damaged(`its last ${lost === 1 ? 'write is' : `${lost} writes are`} gone`);
  }

  private witnessed(): number {
    try {
      return Number(readFileSync(this.witness, 'latin1')) || 0;
    } catch {
      return 0;
    }
  }

  private async catchUp(): Promise<void> {
    const backlog = (): number => Number(this.level.getProperty('leveldb.num-files-at-level0'));
    if (backlog() < TABLE_BACKLOG) return;
    for (let waited = 0; waited < 2000 && backlog() >= TABLE_BACKLOG; waited++) await pause(1);
  }

  get(key: Key): Buffer | undefined {
    if (this.staged.has(key)) return this.staged.get(key);
    try {
      return this.level.getSync(bytesOf(key));
    } catch (error) {
      throw storeError(error);
    }
  }

  put(key: Key, value: Buffer): void {
    this.staged.set(key, value);
  }

  delete(key: Key): void {
    this.staged.set(key, undefined);
  }

  /** Objects are checked by their hash. Everything else is a record: CBOR, then a CRC-32 of its key and itself. */
  getRecord(key: Key): Cbor | undefined {
    const value = this.get(key);
    return value && unseal(key, value);
  }

  putRecord(key: Key, value: Cbor): void {
    const bytes = encode(value);
    const check = Buffer.alloc(4);
    check.writeUInt32BE(crc32(bytes, crc32(bytesOf(key))));
    this.put(key, Buffer.concat([bytes, check]));
  }

  /** Every key that starts with `prefix`, with its value. */
  async scan(prefix: Key): Promise<Map<Key, Buffer>> {
    const range = { gte: bytesOf(prefix), lt: bytesOf(prefix + '\xff'.repeat(40)), highWaterMarkBytes: 1 << 22 };
    const rows = await this.level
      .iterator(range)
      .all()
      .catch((error) => Promise.reject(storeError(error)));
    const found = new Map(rows.map(([key, value]) => [key.toString('latin1'), value]));
    for (const [key, value] of this.staged) {
      if (!key.startsWith(prefix)) continue;
      if (value) found.set(key, value);
      else found.delete(key);
    }
    return found;
  }

  discard(): void {
    this.staged.clear();
  }

  /** Writes what is staged as one batch, and waits for the disk. */
  async commit(): Promise<void> {
    if (this.staged.size === 0) return;
    this.putRecord('format', { version: FORMAT, serial: ++this.serial });
    await this.flush(true);
    try {
      writeFileSync(this.witness, `${this.serial}\n`);
    } catch {
      // A witness that lags misses a loss, but never reports one that did not happen.
    }
  }

  /** Writes what is staged without waiting for the disk: for facts that can be found out again. */
  async jot(): Promise<void> {
    if (this.staged.size > 0) await this.flush(false);
  }

  private async flush(sync: boolean): Promise<void> {
    const batch = this.level.batch();
    for (const [key, value] of this.staged) {
      if (value) batch.put(bytesOf(key), value);
      else batch.del(bytesOf(key));
    }
    await batch.write({ sync }).catch((error) => Promise.reject(storeError(error)));
    this.staged.clear();
  }
}

export function unseal(key: Key, value: Buffer): Cbor {
  const end = value.length - 4;
  if (end < 1 || crc32(value.subarray(0, end), crc32(bytesOf(key))) !== value.readUInt32BE(end)) {
    throw damaged(`the record ${JSON.stringify(bytesOf(key).toString())} fails its checksum`);
  }
  return decode(value.subarray(0, end));
}
