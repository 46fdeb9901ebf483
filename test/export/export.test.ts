import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bare, Checkout, git } from '../git/system-git.js';
import { ARTICLE, filesIn, started } from '../git/writers.js';
import { doc, embed, folder } from '../support/cli.js';

/** A project with SECRET in every place that a reader must not see. */
async function secretive() {
  const ann = await started({
    'research.md': doc('SECRET findings.'),
    'summary.md': doc('SECRET summary.', `SECRET aside.\n\n${embed('research.md')}`),
    'scratch.md': 'SECRET plain notes.\n',
    'secret.png': 'SECRET image',
  });
  ann.write({ ...ARTICLE, 'body.md': doc('Gulls. ![A map](art/map.png)', 'SECRET note.'), 'art/map.png': 'a map' });
  await ann.api.save({ why: 'SECRET reason' });
  const attempt = await ann.api.propose('intro.md', 'SECRET attempt', { instruction: 'SECRET instruction' });
  await ann.api.reject(attempt.id, { why: 'SECRET verdict' });
  await ann.api.pin('intro.md', 'SECRET pin');
  await ann.edit('body.md', '</output>', '', 'SECRET half-typed');
  await ann.edit('body.md', '<output>', '');
  ann.write({
    'body.md': ann.read('body.md').replace('Gulls', '<output>\n\nGulls').replace('png)', 'png)\n\n</output>'),
  });
  await ann.api.switch('shorter', { create: true });
  await ann.edit('intro.md', 'Nobody spoke', 'Hush', 'SECRET again');
  await ann.api.switch('main');
  await ann.edit('intro.md', 'came in', 'rose');
  await ann.api.merge('shorter');
  return ann;
}

describe('to a folder', () => {
  test('it holds every file as the writer sees it, unsaved edits too, and can be had at an earlier change', async () => {
    const [ann, out, old] = [await secretive(), folder(), folder()];
    const before = ann.files();
    ann.replace('intro.md', 'wall', 'pier');
    await ann.api.export(old.root, { at: 'HEAD' });
    await ann.api.export(out.root);
    expect((await ann.api.save()).changed).toEqual(['intro.md']);
    expect([filesIn(out.root), filesIn(old.root)]).toEqual([ann.files(), before]);
    expect(out.read('intro.md')).toMatch(/pier.*SECRET verdict/s);
  });

  test('with outputs, it holds the built article and its images, and clears away a full export', async () => {
    const [ann, out] = [await secretive(), folder()];
    await ann.api.export(out.root);
    await ann.api.export(out.root, { outputs: true });
    expect(filesIn(out.root)).toEqual({ 'main.md': (await ann.api.build()).text, 'art/map.png': 'a map' });
  });

  test('with no root, outputs are those of the documents that nothing embeds', async () => {
    const [ann, out] = [
      await started({ 'a.md': doc('A.', `Notes.\n\n${embed('b.md')}`), 'b.md': doc('B.') }),
      folder(),
    ];
    await ann.api.export(out.root, { outputs: true });
    expect(filesIn(out.root)).toEqual({ 'a.md': 'A.\n' });
  });

  test('a second run writes what changed, removes what went, and leaves other files alone', async () => {
    const [ann, out] = [await started({ 'a.md': 'A\n', 'b.md': 'B\n', 'c/d.md': 'D\n', 'e.md': 'E\n' }), folder()];
    await ann.api.export(out.root);
    out.write({ 'mine.md': 'Mine\n', 'e.md': 'E, with my remarks\n' });
    for (const path of ['c', 'e.md']) rmSync(ann.path(path), { recursive: true });
    ann.write({ 'a.md': 'A2\n', c: 'Now a file\n' });
    expect(await ann.api.export(out.root)).toMatchObject({ files: 2 });
    expect(filesIn(out.root)).toEqual({ ...ann.files(), 'mine.md': 'Mine\n', 'e.md': 'E, with my remarks\n' });
  });

  test.each([false, true])(
    "it writes nothing if someone's file, edit or link is in the way (git: %s)",
    async (asGit) => {
      const ann = await started({ 'a.md': 'A\n', 'sub/b.md': 'B\n' });
      const [taken, edited, linked, outside] = [folder({ 'sub/b.md': 'Mine\n' }), folder(), folder(), folder()];
      await ann.api.export(edited.root, { git: asGit });
      edited.write({ 'sub/b.md': 'Mine\n' });
      symlinkSync(outside.root, linked.path('sub'));
      await ann.edit('a.md', 'A', 'A2');
      for (const out of [taken, edited, linked]) {
        const before = filesIn(out.root);
        const refusal = { code: 'would-overwrite', message: expect.stringContaining('sub') };
        await expect(ann.api.export(out.root, { git: asGit })).rejects.toMatchObject(refusal);
        expect(filesIn(out.root)).toEqual(before);
      }
      expect([readdirSync(outside.root), readdirSync(taken.root)]).toEqual([[], ['sub']]);
    },
  );

  test("inside the project it is not taken for new writing, and the project's own folders are refused", async () => {
    const ann = await started({ ...ARTICLE, 'notes/a.md': 'A\n' });
    await ann.api.export(ann.path('out'));
    expect((await ann.api.status()).changed).toEqual([]);
    for (const path of ['.', 'notes', '.grove/x']) {
      await expect(ann.api.export(ann.path(path))).rejects.toMatchObject({ code: 'path-taken' });
    }
  });
});

describe('to git', () => {
  test('each change is a commit, with its author, date, message and parents, and fsck finds no fault', async () => {
    const [ann, out] = [await secretive(), folder()];
    const changes = await ann.api.changes();
    expect(await ann.api.export(out.root, { git: true })).toMatchObject({ commits: changes.length });

    const rows = git(out, 'log', '--all', '-z', '--format=%H|%P|%an|%at|%s|%(trailers:key=Grove-Change,valueonly)');
    const commits = rows
      .split('\0')
      .filter(Boolean)
      .map((row) => row.trim().split('|'));
    const changeOf = new Map(commits.map((fields) => [fields[0], fields[5]]));
    const found = commits.map(([, parents, author, time, message, id]) => {
      return [id, parents.split(' ').flatMap((parent) => changeOf.get(parent) ?? []), author, Number(time), message];
    });
    const wanted = changes.map(({ id, parents, author, time, message }) => {
      return [id, parents, author, Math.floor(Date.parse(time) / 1000), message];
    });
    expect(found.sort()).toEqual(wanted.sort());
    expect(git(out, 'branch')).toBe('* main\n  shorter');
    expect([git(out, 'fsck', '--strict'), git(out, 'status', '--porcelain')]).toEqual(['', '']);
    expect(filesIn(out.root)).toEqual(ann.files());
  });

  test('a second run adds only what is new', async () => {
    const [ann, out] = [await started({ ...ARTICLE, 'gone.md': 'Soon gone.\n' }), folder()];
    await ann.api.export(out.root, { git: true });
    const first = git(out, 'rev-parse', 'HEAD');
    expect(await ann.api.export(out.root, { git: true })).toMatchObject({ commits: 0, files: 0 });
    rmSync(ann.path('gone.md'));
    ann.replace('body.md', 'Gulls', 'Terns');
    expect(await ann.api.export(out.root, { git: true })).toMatchObject({ commits: 1, files: 2 });
    expect([git(out, 'rev-parse', 'HEAD~1'), git(out, 'status', '--porcelain')]).toEqual([first, '']);
    expect(filesIn(out.root)).toEqual(ann.files());
  });

  test('with outputs, no object holds a note, an attempt, a reason or a prompt', async () => {
    const [ann, out] = [await secretive(), folder()];
    await ann.api.export(out.root, { git: true, outputs: true });
    const everything = git(out, 'cat-file', '--batch-all-objects', '--batch');
    expect(everything).toMatch(/came in/);
    expect(everything).not.toMatch(/secret|private/i);
    expect(filesIn(out.root)).toEqual({ 'main.md': (await ann.api.build()).text, 'art/map.png': 'a map' });
    expect(git(out, 'fsck', '--strict')).toBe('');
    await expect(ann.api.export(out.root, { git: true })).rejects.toThrow(/was exported with --outputs/);
  });

  test("someone else's commits are never dropped", async () => {
    const [ann, exported, other] = [await started(), new Checkout(folder().root), new Checkout(folder().root)];
    await ann.api.export(exported.root, { git: true });
    other.git('init');
    for (const out of [exported, other]) {
      const commit = out.commit('Mine', { 'mine.md': 'Mine\n' });
      await expect(ann.api.export(out.root, { git: true })).rejects.toMatchObject({ code: 'would-overwrite' });
      expect(out.git('rev-parse', 'HEAD')).toBe(commit);
    }
  });

  test('at an earlier change, it has the history that leads there', async () => {
    const [ann, out] = [await started(), folder()];
    const before = ann.files();
    await ann.edit('body.md', 'Gulls', 'Terns');
    expect(await ann.api.export(out.root, { git: true, at: 'HEAD~1' })).toMatchObject({ commits: 1 });
    expect(filesIn(out.root)).toEqual(before);
  });

  test('a repository that was filled by an export can become the remote, with no change doubled', async () => {
    const [ann, remote] = [await secretive(), bare()];
    await ann.api.export(remote, { git: true });
    const changes = await ann.api.changes();
    expect(await ann.sync(remote)).toMatchObject({ sent: changes.length, received: 0 });
    expect(await ann.api.changes()).toEqual(changes);
  });
});
