/** One visit to the Level database: synchronous reads, and writes that wait in memory until they go as one batch. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { GroveError } from '../errors.js';
import { hashOf } from '../hash.js';
import { inTurn } from '../turns.js';
import type { Cbor } from './cbor.js';
import { Checkpoint } from './checkpoint.js';
import { settle } from './compaction.js';
import { damaged } from './damage.js';
import { inspect } from './inspection.js';
import { type NodeLevel, openLevel, storeError } from './lock.js';
import { describeKey, isSealed, seal, unseal } from './record.js';

/** The format that this Grove writes. It reads every earlier one. */
export const FORMAT = 2;

/** A key's bytes, one to a character. */
export type Key = string;

export function keyOf(prefix: string, name: string): Key {
  return prefix + Buffer.from(name).toString('latin1');
}

const bytesOf = (key: Key): Buffer => Buffer.from(key, 'latin1');

/**
 * Where the newest value of a key is lost, Level gives the one before. For these records that would turn history back,
 * so the header, whose own age the checkpoint knows, holds their checksums.
 */
const VOUCHED_FOR: readonly Key[] = ['branches', 'position', 'xc', 'erasures'];

const HEADER_KEY: Key = 'format';

/** In `repair` mode a store opens though it has lost writes. */
export type Mode = 'open' | 'create' | 'repair';

export class Database {
  /** What is on the disk. An older store becomes `FORMAT` in the batch of its first `commit`, and never by a `jot`. */
  format: number = FORMAT;
  /** How many of the latest commits are gone. Only in `repair` mode can it be more than none. */
  lostWrites = 0;
  /** The records that the header does not vouch for, itself included. The same holds. */
  readonly doubted: Key[] = [];
  /** The size of all that was put since the last batch. */
  stagedBytes = 0;
  private readonly staged = new Map<Key, Buffer | undefined>();
  private serial = 0;

  private constructor(
    private readonly level: NodeLevel,
    private readonly checkpoint: Checkpoint,
  ) {}

  /** Holds the store's lock while `work` runs. Whatever `work` has not committed is dropped. */
  static visit<T>(groveFolder: string, mode: Mode, work: (database: Database) => T | Promise<T>): Promise<T> {
    return inTurn(groveFolder, async () => {
      // With the folder there, a store that was deleted can be found and repaired.
      if (mode === 'create') mkdirSync(join(groveFolder, 'store'), { recursive: true });
      const [flaw] = inspect(groveFolder, 'touched');
      if (flaw) throw damaged(`.grove/store/${flaw.file} ${flaw.fault}`);
      const checkpoint = new Checkpoint(groveFolder);
      // Level opens on another thread, and this one loads the hashing meanwhile.
      setImmediate(hashOf, '');
      const level = await openLevel(join(groveFolder, 'store'), mode !== 'open');
      try {
        const database = new Database(level, checkpoint);
        database.checkHeader();
        if (mode !== 'repair') database.refuseDamage();
        const result = await work(database);
        await settle(level, join(groveFolder, 'store'));
        return result;
      } finally {
        await level.close();
        checkpoint.closed();
      }
    });
  }

  private checkHeader(): void {
    const value = this.get(HEADER_KEY);
    const isSound = !value || isSealed(HEADER_KEY, value);
    const header = (value && isSound ? unseal(HEADER_KEY, value) : new Map()) as Map<string, unknown>;
    const format = (header.get('version') as number | undefined) ?? FORMAT;
    if (format > FORMAT) {
      throw new GroveError('newer-format', `This store has format ${format}, and this Grove reads format ${FORMAT}.`, {
        hint: 'Install a newer Grove. Nothing was changed.',
      });
    }
    this.format = format;
    const [own, noted] = [Number(header.get('serial') ?? 0), this.checkpoint.read().serial];
    this.serial = Math.max(own, noted);
    if (isSound) this.lostWrites = this.serial - own;
    else this.doubted.push(HEADER_KEY);
    const vouched = header.get('checks') as Map<Key, number> | undefined;
    for (const [key, check] of vouched ?? []) if (this.checkOf(key) !== check) this.doubted.push(key);
  }

  private checkOf(key: Key): number {
    const value = this.get(key);
    return value && value.length >= 4 ? value.readUInt32BE(value.length - 4) : 0;
  }

  private refuseDamage(): void {
    const { lostWrites, doubted } = this;
    if (lostWrites > 0) throw damaged(`its last ${lostWrites === 1 ? 'write is' : `${lostWrites} writes are`} gone`);
    if (doubted[0]) throw damaged(`the record ${describeKey(doubted[0])} is not the one that was last written`);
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
    this.stagedBytes += value.length;
  }

  delete(key: Key): void {
    this.staged.set(key, undefined);
  }

  getRecord(key: Key): Cbor | undefined {
    const value = this.get(key);
    return value && unseal(key, value);
  }

  putRecord(key: Key, value: Cbor): void {
    this.put(key, seal(key, value));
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

  /** Every key with its value, a few megabytes at a time. */
  async *everything(): AsyncGenerator<readonly [Key, Buffer]> {
    const iterator = this.level.iterator({ highWaterMarkBytes: 1 << 22 });
    try {
      for (let rows = await iterator.nextv(4096); rows.length > 0; rows = await iterator.nextv(4096)) {
        for (const [bytes, value] of rows) {
          const key = bytes.toString('latin1');
          if (!this.staged.has(key)) yield [key, value];
        }
      }
      for (const [key, value] of this.staged) if (value) yield [key, value];
    } catch (error) {
      throw storeError(error);
    } finally {
      await iterator.close();
    }
  }

  /** Has Level merge all of its tables, which drops the values that were overwritten. */
  async compact(): Promise<void> {
    const everything = [Buffer.of(0), Buffer.alloc(3, 0xff)] as const;
    await this.level.compactRange(...everything).catch((error) => Promise.reject(storeError(error)));
  }

  discard(): void {
    this.staged.clear();
    this.stagedBytes = 0;
  }

  /** Writes what is staged as one batch, and waits for the disk. */
  async commit(): Promise<void> {
    if (this.staged.size === 0) return;
    this.serial++;
    await this.flush(true);
    this.checkpoint.saw(this.serial);
  }

  /** Writes what is staged without waiting for the disk: for facts that can be found out again. */
  async jot(): Promise<void> {
    if (this.staged.size > 0) await this.flush(false);
  }

  private async flush(sync: boolean): Promise<void> {
    const format = sync ? FORMAT : this.format;
    if (sync || VOUCHED_FOR.some((key) => this.staged.has(key))) {
      const checks = new Map(VOUCHED_FOR.map((key) => [key, this.checkOf(key)]));
      this.putRecord(HEADER_KEY, { version: format, serial: this.serial, checks });
    }
    const batch = this.level.batch();
    for (const [key, value] of this.staged) {
      if (value) batch.put(bytesOf(key), value);
      else batch.del(bytesOf(key));
    }
    await batch.write({ sync }).catch((error) => Promise.reject(storeError(error)));
    this.discard();
    this.format = format;
  }
}
