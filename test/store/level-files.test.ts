import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Level } from 'level';
import { describe, expect, test } from 'vitest';
import { checksumOf } from '../../src/store/level/checksum.js';
import { readLog, rowsOfBatch } from '../../src/store/level/log.js';
import { readManifest } from '../../src/store/level/manifest.js';
import { readTable } from '../../src/store/level/table.js';
import { scratch } from '../support/project.js';

const noise = (seed: number) => createHash('sha512').update(`${seed}`).digest('base64');

/** The first half compress, and the rest do not. */
const pairsOf = (count: number) =>
  Array.from({ length: count }, (_, n) => [
    `key ${String(n).padStart(5, '0')}`,
    n < count / 2 ? `line ${n} `.repeat(12) : noise(n),
  ]);

/** The files that Level writes for a batch: its log, and after another opening, its table and manifest. */
async function filesFor(pairs: string[][]) {
  const folder = scratch();
  const file = (pattern: RegExp) => readFileSync(join(folder, readdirSync(folder).find((name) => pattern.test(name))!));
  const level = new Level(folder);
  await level.batch(pairs.map(([key, value]) => ({ type: 'put', key, value })));
  await level.close();
  const log = file(/\.log$/);
  await level.open();
  await level.close();
  return { log, table: file(/\.ldb$/), manifest: file(/^MANIFEST/) };
}

const shown = (rows) => rows.map(({ key, value }) => [String(key), String(value)]);

function flipped(bytes: Buffer, at: number) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1 + ((at * 37) % 255);
  return copy;
}

test('the checksum is CRC-32C, masked as Level masks it', () => {
  const crc = 0xe3069283;
  expect(checksumOf(Buffer.from('123456789'))).toBe((((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0);
});

describe('a table', () => {
  test('gives back what Level put in it', async () => {
    const table = readTable((await filesFor(pairsOf(2000))).table);
    expect(table.isFlawed).toBe(false);
    expect(shown(table.rows)).toEqual(pairsOf(2000));
  });

  test('with any one byte flipped is flawed, and loses nothing', async () => {
    const { table } = await filesFor(pairsOf(80));
    for (let at = 0; at < table.length; at += at < table.length - 300 ? 7 : 1) {
      const { isFlawed, rows } = readTable(flipped(table, at));
      expect([at, isFlawed, String(shown(rows))]).toEqual([at, true, String(pairsOf(80))]);
    }
  });

  test('that is cut short keeps the blocks before the cut', async () => {
    const { table } = await filesFor(pairsOf(2000));
    const [most, half] = [table.length - 10, table.length >> 1].map((end) => readTable(table.subarray(0, end)));
    expect([most.isFlawed, half.isFlawed]).toEqual([true, true]);
    expect(shown(most.rows)).toEqual(pairsOf(2000));
    expect(shown(half.rows).slice(0, 1000)).toEqual(pairsOf(2000).slice(0, 1000));
  });
});

describe('a log', () => {
  test('gives back a batch that spans pages', async () => {
    const { log } = await filesFor(pairsOf(2000));
    expect(readLog(log)).toMatchObject({ isFlawed: false, soundTo: log.length, remnants: [] });
    expect(shown(readLog(log).records.flatMap(rowsOfBatch))).toEqual(pairsOf(2000));
  });

  test('with any one byte flipped is flawed, and loses nothing', async () => {
    const { log } = await filesFor(pairsOf(400));
    const headers = [0, 32_768].flatMap((page) => [0, 1, 2, 3, 4, 5, 6, 7].map((byte) => page + byte));
    for (const at of [...headers, 20, 9000, 32_767, 40_000, log.length - 1]) {
      const { isFlawed, soundTo, records } = readLog(flipped(log, at));
      expect([at, isFlawed, soundTo]).toEqual([at, true, 0]);
      expect(String(shown(records.flatMap(rowsOfBatch)))).toBe(String(pairsOf(400)));
    }
  });

  test('that ends early, as after a crash, is not flawed, and keeps the start of its last batch', async () => {
    const { log } = await filesFor(pairsOf(400));
    const { isFlawed, records, remnants } = readLog(log.subarray(0, 35_000));
    expect([isFlawed, records]).toEqual([false, []]);
    expect(shown(remnants.flatMap(rowsOfBatch)).slice(0, 300)).toEqual(pairsOf(300 + 100).slice(0, 300));
  });
});

test('a manifest lists the tables with their sizes, unless it is damaged', async () => {
  const { manifest, table } = await filesFor(pairsOf(10));
  expect([...readManifest(manifest)!.tables.values()]).toEqual([table.length]);
  for (let at = 0; at < manifest.length; at++) {
    expect(readManifest(flipped(manifest, at))).toBeUndefined();
    expect(readManifest(manifest.subarray(0, at))).toBeUndefined();
  }
});
