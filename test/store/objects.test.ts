import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashOf } from '../../src/hash.js';
import { Database } from '../../src/store/database.js';
import { applyDelta, makeDelta } from '../../src/store/delta.js';
import { Objects, objectKey } from '../../src/store/objects.js';
import { linkOf } from '../../src/store/packing.js';
import { Tree } from '../../src/store/tree.js';
import { scratch } from '../support/project.js';

const PAGE = Array.from({ length: 60 }, (_, line) => hashOf(`${line}`)).join('\n');
const revision = (n: number) => `${PAGE}\nRevision ${n}.\n`;

async function storeWith(count: number) {
  const folder = scratch();
  const hashes: string[] = [];
  await Database.visit(folder, 'create', async (database) => {
    const objects = new Objects(database);
    for (let n = 0; n < count; n++) hashes.push(objects.writeText(revision(n), hashes.at(-1)));
    await database.commit();
  });
  const visit = (work) => Database.visit(folder, 'open', (database) => work(new Objects(database), database));
  return { hashes, visit };
}

test('a delta turns any base into any target', () => {
  const pieces = fc.array(fc.uint8Array({ maxLength: 60 }), { minLength: 1, maxLength: 8 });
  const picks = fc.array(fc.nat(), { maxLength: 12 });
  const property = fc.property(pieces, picks, picks, (all, ...chosen) => {
    const [base, target] = chosen.map((some) => Buffer.concat(some.map((at) => all[at % all.length])));
    expect(applyDelta(base, makeDelta(base, target), target.length).equals(target)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('every revision of a long history comes back, through a bounded chain', async () => {
  const { hashes, visit } = await storeWith(1100);
  await visit((objects, database) => {
    const depth = (hash) => (hash ? 1 + depth(linkOf(database.get(objectKey('blob', hash))).base) : -1);
    expect(Math.max(...hashes.map(depth))).toBe(62);
    for (const [n, hash] of hashes.entries()) expect(objects.text(hash)).toBe(revision(n));
  });
});

test('a damaged text is refused with all that is built on it, until it is written again', async () => {
  const { hashes, visit } = await storeWith(3);
  await visit((objects, database) => {
    database.put(objectKey('blob', hashes[0]), Buffer.from(`\0${revision(0).toUpperCase()}`));
    for (const hash of hashes) expect(() => objects.text(hash)).toThrow(/does not match its hash/);
    objects.writeText(revision(0), hashes[2]);
    expect(hashes.map((hash) => objects.text(hash))).toEqual([0, 1, 2].map(revision));
  });
});

test('what a visit does not commit is dropped', async () => {
  const { visit } = await storeWith(1);
  const hash = await visit((objects) => objects.writeText('Never kept.\n'));
  await expect(visit((objects) => objects.text(hash))).rejects.toMatchObject({ code: 'blob-absent' });
});

test('a long history is stored in the same bytes whether or not it is expected', async () => {
  const stored = (isExpected: boolean) =>
    Database.visit(scratch(), 'create', (database) => {
      const objects = new Objects(database);
      if (isExpected) objects.expectHistory();
      const hashes: string[] = [];
      // Every seventh revision starts from an older one, as on a branch.
      for (let n = 0; n < 200; n++) hashes.push(objects.writeText(revision(n), hashes.at(n % 7 ? -1 : -5)));
      expect(hashes.map((hash) => objects.text(hash))).toEqual(hashes.map((_, n) => revision(n)));
      return hashes.map((hash) => database.get(objectKey('blob', hash)));
    });
  expect(await stored(true)).toEqual(await stored(false));
});

test('a delta may be longer than the room that is kept for making one', () => {
  const [base, added] = ['a', 'b'].map((seed) => createHash('shake256', { outputLength: 3e5 }).update(seed).digest());
  const target = Buffer.concat([base.subarray(2e5), added, base.subarray(0, 1e5)]);
  const [long, short] = [makeDelta(base, target), makeDelta(base, base.subarray(9))];
  expect(applyDelta(base, long, target.length).equals(target)).toBe(true);
  expect(applyDelta(base, short, base.length).equals(base.subarray(9))).toBe(true);
  expect(long.length).toBeLessThan(added.length + 100);
});

test('a tree that is edited is the tree that its entries make', () => {
  const entry = fc.record({
    id: fc.constantFrom(...'abcd'),
    path: fc.constantFrom('a.md', 'b.md', 'c/d.md', 'e.md'),
    kind: fc.constant('markdown' as const),
    blob: fc.constantFrom(hashOf('1'), hashOf('2')),
  });
  const [entries, ids] = [fc.array(entry, { maxLength: 5 }), fc.array(fc.constantFrom(...'abcd'), { maxLength: 2 })];
  const property = fc.property(entries, fc.array(entry, { maxLength: 2 }), ids, (start, added, removed) => {
    const before = Tree.of(start);
    const [after, made] = [
      before.with(added, removed),
      Tree.of([...before.entries.filter(({ id }) => !removed.includes(id)), ...added]),
    ];
    expect(after.entries).toEqual(made.entries);
    for (const { id, path } of [...start, ...added]) {
      expect([after.get(id), after.at(path)]).toEqual([made.get(id), made.at(path)]);
    }
    expect(after.differences(before)).toEqual(made.differences(before));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});
