import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { PackWriter } from '../../src/git/pack.js';
import { objectsOnRemotes } from '../../src/git/recover.js';
import { hashOf } from '../../src/hash.js';
import { type Change, encodeChange } from '../../src/store/change.js';
import { Tree } from '../../src/store/tree.js';
import { doc, folder } from '../support/cli.js';
import { checkout, git } from './system-git.js';
import { cloned, expectToConverge, pair, type Writer } from './writers.js';

const TEXT = Buffer.from('Planted.\n');

/** A pack of one change that adds a file, as a faulty Grove might send it. */
async function forge(
  writer: Writer,
  { path = 'new.md', blob = TEXT, ...fields }: Partial<Change> & { path?: string; blob?: Buffer | null },
) {
  const [{ id: parent, clock }] = await writer.api.changes();
  const tree = Tree.of([{ id: 'new', path, kind: 'markdown', blob: hashOf(TEXT) }]).encode();
  const counts = new Map(Object.entries({ ...clock, eve: 1 }));
  const usual = { parents: [parent], tree: hashOf(tree), author: 'eve', time: 1, message: '', clock: counts, log: [] };
  const change = encodeChange({ ...usual, ...fields });
  const pack = new PackWriter();
  if (blob) pack.object('blob', hashOf(TEXT), blob);
  pack.object('tree', hashOf(tree), tree);
  pack.object('change', hashOf(change), change);
  return { pack: pack.finish()[0], fields: { branches: { main: { head: hashOf(change) } } } };
}

function plant(remote: string, { pack, name, fields }: { pack?: Buffer; name?: string; fields?: object }) {
  const clone = checkout(remote, '--branch=grove-history');
  const manifest = JSON.parse(clone.read('grove.json'));
  if (pack) clone.write({ [`packs/0000/0/0/${manifest.packs++}-${name ?? hashOf(pack)}.pack`]: pack });
  clone.publish('Plant', { 'grove.json': JSON.stringify({ ...manifest, ...fields }) });
}

/** Ann has pushed a good change, which Bob has yet to take in. */
async function waiting() {
  const made = await pair();
  await made.ann.edit('body.md', 'Gulls', 'Terns');
  await made.ann.sync();
  return made;
}

async function expectRefusal(writer: Writer, code: string, words: RegExp) {
  const state = async () => [writer.files(), await writer.api.changes(), await writer.api.branches()];
  const before = await state();
  await expect(writer.sync()).rejects.toMatchObject({ code, message: expect.stringMatching(words) });
  expect(await state()).toEqual(before);
}

test('a forged pack with no fault in it is taken in, and unknown fields are written back', async () => {
  const { ann, remote } = await pair();
  const { pack, fields } = await forge(ann, {});
  plant(remote, { pack, fields: { ...fields, later: [1] } });
  await ann.sync();
  expect(ann.files()).toEqual({ 'new.md': 'Planted.\n' });
  await ann.edit('new.md', 'Planted', 'Grown');
  await ann.sync();
  expect(JSON.parse(git(remote, 'show', 'grove-history:grove.json')).later).toEqual([1]);
});

const bomb = () =>
  Buffer.concat([Buffer.from('GROVEPACK\x01'), deflateRawSync(Buffer.alloc(100 * 2 ** 20), { level: 1 })]);

test.each([
  [
    'an object with a wrong hash',
    (ann) => forge(ann, { blob: Buffer.from('Other.\n') }),
    'bad-hash',
    /blob \w{8} in pack/,
  ],
  [
    'a pack with a wrong hash',
    async (ann) => ({ ...(await forge(ann, {})), name: hashOf('') }),
    'bad-hash',
    /pack e3b0c442/,
  ],
  ['a missing parent', (ann) => forge(ann, { parents: [hashOf('')] }), 'missing-parent', /parent e3b0c442/],
  ['a missing blob', (ann) => forge(ann, { blob: null }), 'missing-object', /needs the blob/],
  ['a missing pack', () => ({ fields: { packs: 9 } }), 'bad-pack', /pack 3 of 9 is missing/],
  ['a missing head', () => ({ fields: { branches: { main: { head: hashOf('') } } } }), 'missing-object', /e3b0c442/],
  ['an impossible clock', (ann) => forge(ann, { clock: new Map([['eve', 1]]) }), 'impossible-clock', /clock of change/],
  ['a newer remote', () => ({ fields: { format: 3 } }), 'newer-format', /format 3/],
  ['a newer pack', () => ({ pack: Buffer.from('GROVEPACK\x03') }), 'newer-format', /format 3/],
  ['a pack that inflates too far', () => ({ pack: bomb() }), 'too-large', /96 MiB/],
  [
    'a branch named like an option',
    () => ({ fields: { branches: { '--all': { head: hashOf('') } } } }),
    'bad-manifest',
    /--all/,
  ],
  ...['../out.md', '/out.md', 'a/../../out.md', '.git/config', 'a/.GIT/config', '.Grove/config.json', '..\\out.md'].map(
    (path) => [`the path ${path}`, (ann) => forge(ann, { path }), 'unsafe-path', /out\.md|config/],
  ),
])('%s is refused by name, with all that came beside it', async (_, fault, code, words) => {
  const { ann, bob, remote } = await waiting();
  plant(remote, await fault(ann));
  await expectRefusal(bob, code, words);
});

test('a plain commit that enters .grove is refused by name', async () => {
  const { bob, remote } = await waiting();
  const commit = checkout(remote).publish('Set a model', { '.GROVE/config.json': '{}' });
  await expectRefusal(bob, 'unsafe-path', new RegExp(`${commit.slice(0, 8)}.*GROVE/config`));
});

test('a path through a link in the working folder is refused by name', async () => {
  const { ann, bob } = await waiting();
  const outside = folder();
  symlinkSync(outside.root, bob.path('research'));
  ann.write({ 'research/survey.md': doc('Findings.') });
  await ann.sync();
  await expectRefusal(bob, 'unsafe-path', /research\/survey\.md.*symbolic link/);
  expect(readdirSync(outside.root)).toEqual([]);
  rmSync(bob.path('research'));
  await expectToConverge(ann, bob);
});

test('a damaged history branch is mended as the message says', async () => {
  const { ann, bob, remote } = await waiting();
  plant(remote, { pack: Buffer.from('Not a pack') });
  await expectRefusal(ann, 'bad-pack', /Delete the branch grove-history/);
  await expect(cloned(remote)).rejects.toMatchObject({ code: 'bad-pack' });
  git(remote, 'branch', '-D', 'grove-history');
  await expectToConverge(ann, bob);
  expect(await (await cloned(remote)).api.changes()).toEqual(await ann.api.changes());
});

test('every object can be had from the remote when the store is gone', async () => {
  const { ann } = await waiting();
  const [changes, [{ blob }]] = [await ann.api.changes(), await ann.api.log('body.md')];
  rmSync(ann.path('.grove/store'), { recursive: true });
  mkdirSync(ann.path('.grove/store'));
  const { objects, branches } = await objectsOnRemotes(ann.api.project);
  const found = new Map(Array.from(objects, ({ hash, bytes }) => [hash, bytes.toString()]));
  expect(branches).toEqual(new Map([['main', changes[0].id]]));
  expect(found.get(blob)).toBe('Terns stood on the flats.\n');
  expect(changes.filter(({ id }) => !found.has(id))).toEqual([]);
  expect(existsSync(ann.path('.grove/store/CURRENT'))).toBe(false);
});
