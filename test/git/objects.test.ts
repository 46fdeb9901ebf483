import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyGitDelta, makeGitDelta } from '../../src/git/objects/delta.js';
import {
  decodeCommit,
  decodeTree,
  decodeTreeLike,
  encodeCommit,
  encodeTree,
  MODE,
  rawPath,
} from '../../src/git/objects/encoding.js';
import { Repository } from '../../src/git/objects/repository.js';
import { editsBetween, editTree, listTree } from '../../src/git/objects/trees.js';
import { bare, checkout, git } from './system-git.js';

const page = (round: number) =>
  Array.from({ length: 4000 }, (_, n) => `Line ${n} of ${n === round ? 'new' : 'old'}.\n`).join('');
const file = (repository: Repository, text: string, like?: string) => ({
  mode: MODE.file,
  oid: repository.write('blob', Buffer.from(text), like),
});

test.each([
  ['a few revisions go in as loose objects', 5, 0],
  ['many revisions go in as one pack of deltas', 150, 2],
])('%s, and git finds no fault in them', async (_, rounds, packFiles) => {
  const path = bare();
  const repository = new Repository(path);
  let [blob, tree, parents] = [undefined, undefined, []];
  for (let round = 0; round < rounds; round++) {
    const entry = file(repository, page(round), blob);
    // Git sorts the folder `a` as `a/`, which falls between these two files.
    const names = ['a.md', 'a/é.md', 'a0.md'];
    tree = editTree(repository, tree, new Map(names.map((name) => [rawPath(name), entry])));
    const commit = encodeCommit({ tree, parents, author: ' <Ann>\n', time: round, message: 'One\0 more' });
    [blob, parents] = [entry.oid, [repository.write('commit', commit)]];
  }
  await repository.flush();
  git(path, 'update-ref', 'refs/heads/main', parents[0]);

  expect(git(path, 'fsck', '--strict', '--full')).toBe('');
  expect(readdirSync(join(path, 'objects', 'pack'))).toHaveLength(packFiles);
  expect(git(path, 'show', 'main~2:a/é.md')).toBe(page(rounds - 3).trimEnd());
  expect(git(path, 'log', '-1', '--format=%an: %s')).toBe('Ann: One more');
  expect(new Repository(path).read('blob', blob).toString()).toBe(page(rounds - 1));
});

test.each([true, false])('every object of a pack that git made reads back, with offset deltas %s', (offsets) => {
  const clone = checkout(bare());
  for (let round = 0; round < 12; round++) clone.commit('Edit', { 'a.md': page(round), [`d/${round}.md`]: 'x' });
  clone.git('-c', `repack.useDeltaBaseOffset=${offsets}`, 'repack', '-adf');
  const repository = new Repository(clone.path('.git'));

  const rows = clone.git('cat-file', '--batch-all-objects', '--batch-check').split('\n');
  expect(rows.length).toBeGreaterThan(40);
  for (const [oid, type, size] of rows.map((row) => row.split(' '))) {
    expect([repository.sizeOf(oid), repository.read(type, oid).length]).toEqual([Number(size), Number(size)]);
  }
  expect(repository.has('0'.repeat(40))).toBe(false);
});

test('a delta builds its target', () => {
  const piece = fc.oneof(fc.uint8Array({ maxLength: 300 }), fc.constant(Buffer.from(page(0))));
  fc.assert(
    fc.property(piece, piece, piece, (a, b, c) => {
      const [base, target] = [Buffer.concat([a, b]), Buffer.concat([b, c, a])];
      expect(applyGitDelta(base, makeGitDelta(base, target)).equals(target)).toBe(true);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('the edits between two trees turn one into the other, also where a file becomes a folder', () => {
  const repository = new Repository(bare());
  const path = fc
    .array(fc.constantFrom('a', 'b', 'a.b'), { minLength: 1, maxLength: 3 })
    .map((names) => names.join('/'));
  const tree = fc.array(fc.tuple(path, fc.constantFrom('x', 'y'))).map((files) => {
    return editTree(repository, undefined, new Map(files.map(([name, text]) => [name, file(repository, text)])));
  });
  fc.assert(
    fc.property(tree, tree, (a, b) => editTree(repository, a, editsBetween(repository, a, b)) === b),
    { seed: 2 },
  );
});

test('a tree that stands for billions of files is refused', () => {
  const path = bare();
  let row = `100644 blob ${git(path, 'hash-object', '-w', '--stdin', { input: 'x' })}`;
  for (let depth = 0; depth < 10; depth++) {
    const input = [...'0123456789'].map((name) => `${row}\t${name}\n`).join('');
    row = `040000 tree ${git(path, 'mktree', { input })}`;
  }
  expect(() => listTree(new Repository(path), row.slice(-40))).toThrow(/over 1000000 paths/);
});

test('a signed commit in Latin-1 gives its author and message', () => {
  const text = `tree ${'a'.repeat(40)}\nauthor Zoë <z@x> 12 +0200\nencoding ISO-8859-1\ngpgsig a\n \n parent b\n\nCafé\n`;
  expect(decodeCommit(Buffer.from(text, 'latin1'))).toMatchObject({
    author: 'Zoë',
    time: 12,
    parents: [],
    message: 'Café\n',
  });
});

test('a tree that is read beside an earlier one is the tree that it would be alone', () => {
  const entry = fc.record({
    mode: fc.constantFrom(MODE.file, MODE.executable, MODE.folder),
    oid: fc.constantFrom('00', '01', 'ff').map((byte) => `${byte.repeat(19)}2f`),
  });
  const tree = fc.tuple(entry, entry, fc.constantFrom('b', 'c', 'cc'));
  let shared = 0;
  const property = fc.property(tree, tree, (...both) => {
    const [old, bytes] = both.map(([first, second, name]) =>
      encodeTree(
        new Map([
          ['a', first],
          [name, second],
        ]),
      ),
    );
    const entries = decodeTreeLike(bytes, { bytes: old, entries: decodeTree(old) });
    if (entries) shared++;
    expect([...(entries ?? decodeTree(bytes))]).toEqual([...decodeTree(bytes)]);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
  expect(shared).toBeGreaterThan(20);
});
