import { cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Grove } from '../../src/index.js';
import { doc, folder } from '../support/cli.js';
import { bare, checkout, git } from './system-git.js';
import { cloned, expectToConverge, filesIn, pair, started, Writer } from './writers.js';

describe('between two machines', () => {
  test('a clone has the same files, changes, attempts, reasons, pins and branches', async () => {
    const ann = await started();
    ann.write({ 'map.png': Buffer.of(137, 80, 0, 255) });
    const attempt = await ann.api.propose('intro.md', 'Behold the sea!', { model: 'some-model' });
    await ann.api.reject(attempt.id, { why: 'too grand' });
    await ann.api.pin('intro.md', 'Keep it plain.');
    await ann.api.switch('shorter', { create: true });
    await ann.edit('body.md', ' on the flats', '', 'less is more');
    await ann.api.switch('main');
    const remote = bare();
    const changes = await ann.api.changes();
    expect(await ann.sync(remote)).toEqual({ sent: changes.length, received: 0, conflicts: [] });

    const bob = await cloned(remote);
    expect(bob.files()).toEqual(ann.files());
    expect(bob.read('intro.md')).toContain('too grand');
    expect(await bob.api.changes()).toEqual(changes);
    for (const path of ['intro.md', 'body.md']) expect(await bob.api.log(path)).toEqual(await ann.api.log(path));
    expect(await bob.api.pins('intro.md')).toEqual(await ann.api.pins('intro.md'));
    expect(await bob.api.branches()).toEqual(await ann.api.branches());
    expect(await bob.sync()).toEqual({ sent: 0, received: 0, conflicts: [] });
    expect(git(remote, 'fsck', '--strict')).toBe('');
    expect(filesIn(checkout(remote).root)).toEqual(ann.files());
  });

  test('unsaved edits to two sentences of one line merge cleanly', async () => {
    const { ann, bob } = await pair();
    ann.replace('intro.md', 'came in', 'went out');
    bob.replace('intro.md', 'the wall', 'the pier');
    expect(await ann.sync()).toEqual({ sent: 1, received: 0, conflicts: [] });
    expect(await bob.sync()).toEqual({ sent: 2, received: 1, conflicts: [] });
    await expectToConverge(ann, bob);
    expect(ann.read('main.md')).toContain('The tide went out. We waited on the pier.');
  });

  test('an unsettled conflict does not grow, however often it goes back and forth', async () => {
    const { ann, bob } = await pair();
    await ann.edit('intro.md', 'wall', 'pier');
    await bob.edit('intro.md', 'wall', 'dune');
    await ann.sync();
    expect((await bob.sync()).conflicts).toEqual(['intro.md']);
    const flagged = bob.read('intro.md');
    for (let round = 0; round < 5; round++) {
      for (const [at, writer] of [ann, bob].entries()) writer.write({ [`${at}.md`]: `Round ${round}\n` });
      for (const writer of [ann, bob]) await writer.sync();
    }
    expect([ann.read('intro.md'), bob.read('intro.md')]).toEqual([flagged, flagged]);
    await ann.api.resolve('intro.md', { take: 'bob' });
    await expectToConverge(ann, bob);
    expect(await bob.api.show('intro.md')).toContain('on the dune.');
  });

  test('both texts survive when both create new.md and one has not saved it', async () => {
    const { ann, bob } = await pair();
    ann.write({ 'new.md': doc('From Ann.') });
    await ann.sync();
    bob.write({ 'new.md': doc('From Bob.') });
    await expectToConverge(bob, ann);
    expect(Object.values(ann.files()).join()).toMatch(/From Ann.*From Bob|From Bob.*From Ann/s);
  });

  test('both edits survive when one author works in a folder and in its copy', async () => {
    const { ann } = await pair();
    const copy = new Writer();
    cpSync(ann.root, copy.root, { recursive: true });
    copy.api = await Grove.open(copy.root, copy.as('ann'));
    await ann.edit('intro.md', 'came in', 'went out');
    await copy.edit('intro.md', 'Nobody', 'Someone');
    await expectToConverge(ann, copy);
    expect(await ann.api.show('intro.md')).toMatch(/went out.*Someone/s);
  });

  test('two projects that began apart are joined', async () => {
    const { ann, remote } = await pair();
    const cat = await started({ 'aside.md': doc('An aside.') }, 'cat');
    await cat.sync(remote);
    await expectToConverge(ann, cat);
    expect(Object.keys(ann.files())).toEqual(['aside.md', 'body.md', 'intro.md', 'main.md']);
  });

  test('a history with an erased text travels, and the text is reported as absent', async () => {
    const ann = await started();
    const [{ id, blob }] = await ann.api.log('body.md');
    await ann.edit('body.md', 'Gulls stood on the flats', 'Terns');
    await ann.api.project.read(({ history: { database } }) => {
      database.delete(`B${Buffer.from(blob, 'hex').toString('latin1')}`);
      return database.commit();
    });
    const remote = bare();
    await ann.sync(remote);
    const bob = await cloned(remote);
    expect([bob.files(), filesIn(checkout(remote).root)]).toEqual([ann.files(), ann.files()]);
    await expect(bob.api.show(id)).rejects.toMatchObject({ code: 'blob-absent' });
  });

  test('without a push, the remote stays as it was', async () => {
    const { ann, bob, remote } = await pair();
    await ann.edit('body.md', 'Gulls', 'Terns');
    await ann.sync();
    const refs = git(remote, 'show-ref');
    bob.replace('intro.md', 'wall', 'pier');
    expect(await bob.api.sync({ push: false })).toMatchObject({ sent: 0, received: 1 });
    expect(git(remote, 'show-ref')).toBe(refs);
    expect(bob.read('body.md')).toContain('Terns');
  });

  test('syncs that run at once, in one folder and in two, all finish', async () => {
    const { ann, bob } = await pair();
    ann.replace('intro.md', 'wall', 'pier');
    bob.replace('body.md', 'Gulls', 'Terns');
    await Promise.all([ann.sync(), ann.sync(), bob.sync(), bob.sync()]);
    await expectToConverge(ann, bob);
    expect(ann.read('main.md')).toMatch(/pier.*Terns/s);
  });

  test('every machine makes the same commits of a history, whichever remote it goes to', async () => {
    const { ann, bob, remote } = await pair();
    await ann.edit('intro.md', 'wall', 'pier', 'closer to the water');
    await bob.edit('body.md', 'Gulls', 'Terns');
    await expectToConverge(ann, bob);
    rmSync(bob.path('.grove/git'), { recursive: true });
    const second = bare();
    await bob.sync(second);
    expect(git(second, 'rev-parse', 'main')).toBe(git(remote, 'rev-parse', 'main'));
    expect(await bob.api.remotes()).toEqual([{ name: 'origin', url: remote }]);
  });
});

describe('branches', () => {
  test('archiving travels, and so does bringing a branch back', async () => {
    const { ann, bob } = await pair();
    await ann.api.branch('detour');
    await expectToConverge(ann, bob);
    await ann.api.archive('detour');
    await expectToConverge(bob, ann);
    expect([await ann.branches(), await bob.branches()]).toEqual([['main'], ['main']]);
    await bob.api.switch('detour');
    await bob.api.switch('main');
    await expectToConverge(ann, bob);
    expect(await ann.branches()).toEqual(['detour', 'main']);
  });

  test('a branch that was archived before any sync brings its attempts along', async () => {
    const { ann, bob } = await pair();
    await ann.api.switch('detour', { create: true });
    await ann.edit('body.md', 'Gulls', 'Terns');
    await ann.api.switch('main');
    await ann.api.archive('detour');
    await expectToConverge(ann, bob);
    expect(await bob.branches()).toEqual(['main']);
    expect(await bob.api.log('body.md')).toHaveLength(2);
  });

  test('new work on a branch beats archiving it', async () => {
    const { ann, bob } = await pair();
    await ann.api.branch('detour');
    await expectToConverge(ann, bob);
    await ann.api.archive('detour');
    await bob.api.switch('detour');
    await bob.edit('body.md', 'Gulls', 'Terns');
    await bob.api.switch('main');
    await expectToConverge(ann, bob);
    expect(await ann.branches()).toEqual(['detour', 'main']);
  });

  test.each([
    ['Draft', 'draft'],
    ['draft', 'draft/short'],
  ])('%s and %s both sync, though git can show only one', async (first, second) => {
    const { ann, bob, remote } = await pair();
    await ann.api.branch(first);
    await bob.api.branch(second);
    await expectToConverge(ann, bob);
    expect(await ann.branches()).toEqual([first, second, 'main']);
    expect(bob.codes()).toContain('branch-clash');
    expect(git(remote, 'branch', '--format=%(refname:short)').split('\n')).toEqual([first, 'grove-history', 'main']);
  });

  test('a plain clone is not empty when the bare repository was waiting for master', async () => {
    const { ann, remote } = await pair(undefined, bare('master'));
    expect(filesIn(checkout(remote).root)).toEqual(ann.files());
  });
});

describe('a remote that went back', () => {
  test.each([
    ['was rolled back', ['update-ref refs/heads/main main~1', 'update-ref refs/heads/grove-history grove-history~1']],
    ['had its readable branch rolled back', ['update-ref refs/heads/main main~1']],
    ['had its history rolled back', ['update-ref refs/heads/grove-history grove-history~1']],
    ['lost its history', ['update-ref -d refs/heads/grove-history']],
    ['lost everything', ['update-ref -d refs/heads/grove-history', 'update-ref -d refs/heads/main']],
  ])('one that %s is healed by the next sync', async (_, commands) => {
    const { ann, remote } = await pair();
    await ann.edit('intro.md', 'wall', 'pier');
    await ann.sync();
    const [changes, tip] = [await ann.api.changes(), git(remote, 'rev-parse', 'main')];
    for (const command of commands) git(remote, ...command.split(' '));
    git(remote, 'gc', '--quiet', '--prune=now');

    await ann.sync();
    expect(ann.codes()).toContain('remote-rewound');
    expect(git(remote, 'rev-parse', 'main')).toBe(tip);
    expect([await ann.api.changes(), await (await cloned(remote)).api.changes()]).toEqual([changes, changes]);
  });

  test('work that others built on the rolled-back remote is merged with what it lost', async () => {
    const { ann, bob, remote } = await pair();
    await ann.edit('intro.md', 'wall', 'pier');
    await ann.sync();
    for (const name of ['main', 'grove-history']) git(remote, 'update-ref', `refs/heads/${name}`, `${name}~1`);
    await bob.edit('body.md', 'Gulls', 'Terns');
    await expectToConverge(bob, ann);
    expect(bob.read('main.md')).toMatch(/pier.*Terns/s);
  });

  test('a damaged cache of the remote is fetched again', async () => {
    const { ann, bob } = await pair();
    for (const entry of readdirSync(bob.path('.grove/git/objects'), { recursive: true, withFileTypes: true })) {
      const file = `${entry.parentPath}/${entry.name}`;
      if (!entry.isFile()) continue;
      rmSync(file);
      writeFileSync(file, '');
    }
    await ann.edit('body.md', 'Gulls', 'Terns');
    await expectToConverge(ann, bob);
    expect(bob.read('body.md')).toContain('Terns');
  });
});

describe('remotes', () => {
  test('the first sync says what is uploaded, once', async () => {
    const ann = await started();
    await ann.sync(bare());
    expect(ann.warnings.splice(0).map(({ message }) => message)).toEqual([expect.stringMatching(/notes.*prompts/)]);
    await ann.edit('body.md', 'Gulls', 'Terns');
    await ann.sync();
    expect(ann.warnings).toEqual([]);
  });

  test('a mistyped address does not become origin', async () => {
    const ann = await started();
    await expect(ann.sync()).rejects.toMatchObject({ code: 'no-remote' });
    await expect(ann.sync('backup')).rejects.toMatchObject({ code: 'unknown-remote' });
    await expect(ann.sync(folder().path('nothing.git'))).rejects.toMatchObject({ code: 'remote-not-found' });
    expect(await ann.api.remotes()).toEqual([]);
  });

  test('a clone that fails leaves nothing, and one into a used folder does not start', async () => {
    const place = folder({ 'used/mine.md': 'Mine.' });
    await expect(Grove.clone(place.path('no.git'), place.path('a/b'))).rejects.toMatchObject({
      code: 'remote-not-found',
    });
    await expect(Grove.clone(bare(), place.path('used'))).rejects.toMatchObject({ code: 'not-empty' });
    expect([existsSync(place.path('a')), readdirSync(place.path('used'))]).toEqual([false, ['mine.md']]);
  });

  test('a clone of an empty repository is a project that can be synced', async () => {
    const remote = bare();
    const [ann, bob] = [await cloned(remote, 'ann'), await cloned(remote)];
    ann.write({ 'a.md': doc('First words.') });
    await expectToConverge(ann, bob);
    expect(await bob.api.show('a.md')).toBe('First words.\n');
  });
});
