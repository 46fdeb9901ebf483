import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { doc, embed, project, root } from '../support/project.js';

const PROSE = 'The harbour was dredged in spring, and the first ship came in before the work was done.\n';
const linked = () =>
  project({
    'a.md': doc('See ![](map.png) and [b](./b.md#end).'),
    'b.md': doc('Back to [a](a.md).', embed('a.md')),
    'map.png': Buffer.from([0, 1, 2]),
    'main.md': root('a.md', 'b.md'),
  });

describe('a move', () => {
  test.each([
    ['by Grove', (writer) => writer.grove.move('a.md', 'part/')],
    ['by other means', (writer) => writer.rename('a.md', 'part/a.md') ?? writer.grove.save()],
  ])('%s keeps the history, and mends embeds and links both ways', async (_, move) => {
    const writer = await linked();
    expect((await move(writer)).moved).toEqual([{ from: 'a.md', to: 'part/a.md' }]);
    expect(await writer.texts('part/a.md')).toEqual([
      'See ![](../map.png) and [b](../b.md#end).\n',
      'See ![](map.png) and [b](./b.md#end).\n',
    ]);
    expect(await writer.grove.show('b.md')).toBe('Back to [a](part/a.md).\n');
    expect(writer.read('main.md')).toContain('[src](./part/a.md)');
    expect(await writer.grove.status()).toMatchObject({ changed: [], stale: [], problems: [], outdated: [] });
  });

  test('of a parent keeps its embeds, and reads no edit into them', async () => {
    const writer = await linked();
    writer.rename('main.md', 'book/main.md');
    await writer.grove.save();
    expect(writer.read('book/main.md')).toMatch(/\[src\]\(\.\.\/a\.md\)[\s\S]*\(\.\.\/map\.png\)/);
    expect(await writer.grove.log('a.md')).toHaveLength(1);
  });

  test('of a folder takes its files, and leaves no empty folder', async () => {
    const writer = await project({ 'x/a.md': doc('![](p.png)'), 'x/p.png': 'p', 'main.md': root('x/a.md') });
    await writer.grove.move('x', 'y');
    expect([writer.has('x'), writer.has('y/p.png')]).toEqual([false, true]);
    expect((await writer.grove.build()).text).toBe('![](y/p.png)\n');
  });

  test('never lands on another file, tracked or not, or outside the project', async () => {
    const writer = await project({ 'a.md': 'a', 'b.md': 'b', 'c.md': 'c', '.gitignore': 'c.md' });
    await expect(writer.grove.move('a.md', 'b.md')).rejects.toMatchObject({ code: 'path-taken' });
    await expect(writer.grove.move('a.md', 'c.md')).rejects.toMatchObject({ code: 'path-taken' });
    symlinkSync('..', writer.at('link'));
    await expect(writer.grove.move('a.md', 'link/x/a.md')).rejects.toMatchObject({ code: 'path-taken', path: 'link' });
    await expect(writer.grove.create('c.md/a.md')).rejects.toMatchObject({ code: 'path-taken', path: 'c.md' });
    await expect(writer.grove.move('a.md', '../a.md')).rejects.toMatchObject({ code: 'outside-project' });
    await expect(writer.grove.move('a.md', '.GIT/a.md')).rejects.toMatchObject({ code: 'unsafe-path' });
  });

  test('of a plain file is found by its content, even with an edit or only a change of case', async () => {
    const writer = await project({ 'notes.md': PROSE, 'case.md': 'one\n' });
    writer.remove('notes.md');
    writer.remove('case.md');
    writer.write({ 'harbour.md': PROSE.replace('spring', 'autumn'), 'Case.md': 'two\n', 'other.md': 'Unrelated.\n' });
    expect(await writer.grove.save()).toMatchObject({ created: ['other.md'], removed: [] });
    expect(await writer.grove.log('harbour.md')).toHaveLength(2);
    expect(await writer.texts('Case.md')).toEqual(['two\n', 'one\n']);
  });

  test('over another document says that the other is gone, and keeps its log', async () => {
    const writer = await project({ 'a.md': doc('A.'), 'b.md': doc('B.') });
    writer.rename('b.md', 'a.md');
    await writer.grove.save();
    expect(writer.warnings).toMatchObject([{ code: 'replaced', path: 'a.md' }]);
    await writer.grove.undo();
    expect([await writer.texts('a.md'), await writer.texts('b.md')]).toEqual([['A.\n'], ['B.\n']]);
  });

  test("is not read into a blank file, or a plain copy of a deleted document's output", async () => {
    const writer = await project({ 'a.md': doc(PROSE), 'blank.md': '' });
    writer.remove('a.md');
    writer.remove('blank.md');
    writer.write({ 'copy.md': PROSE, 'fresh.md': '' });
    expect(await writer.grove.save()).toMatchObject({ moved: [], created: ['copy.md', 'fresh.md'] });
  });

  test('is not undone by a restore, which mends the links in what it brings back', async () => {
    const writer = await linked();
    await writer.grove.move('a.md', 'part/');
    await expect(writer.grove.restore('a.md', { at: 'HEAD~1' })).rejects.toMatchObject({ code: 'moved' });
    await writer.revise('part/a.md', 'See', 'Look at');
    await writer.grove.restore('part/a.md', { at: 'HEAD~2' });
    expect(await writer.grove.show('part/a.md')).toBe('See ![](../map.png) and [b](../b.md#end).\n');
  });

  test('that swaps two documents swaps their histories', async () => {
    const writer = await project({ 'a.md': doc('A.'), 'b.md': doc('B.'), 'main.md': root('a.md') });
    writer.write({ 'a.md': writer.read('b.md'), 'b.md': writer.read('a.md') });
    await writer.grove.save();
    expect(await writer.texts('b.md')).toEqual(['A.\n']);
    expect(writer.read('main.md')).toMatch(/b\.md[\s\S]*A\./);
  });
});

describe('an id', () => {
  test('stays with the known path when a file is copied', async () => {
    const writer = await project({ 'intro.md': doc('One.'), 'main.md': root('intro.md') });
    await writer.grove.propose('intro.md', 'A proposal.');
    const original = writer.read('intro.md');
    writer.write({ 'a copy.md': original.replace('One.', 'Two.') });
    await writer.grove.save();
    expect(writer.read('intro.md')).toBe(original);
    expect(writer.read('a copy.md').split('\n')[1]).not.toBe(original.split('\n')[1]);
    expect(writer.read('a copy.md')).not.toContain('A proposal.');
    expect(writer.read('main.md')).toContain('One.');
    expect(writer.warnings).toMatchObject([{ code: 'copied-id', path: 'a copy.md' }]);
  });

  test('that the writer changes keeps the history and the embeds', async () => {
    const writer = await project({ 'a.md': `---\nid: 0123\n---\n${doc('One.')}`, 'main.md': root('a.md') });
    expect(writer.read('main.md')).toContain('id="0123"');
    writer.type('a.md', 'One.', 'Two.');
    await writer.revise('a.md', '0123', 'opening');
    expect(writer.read('main.md')).toMatch(/id="opening">\s+Two\./);
    expect(await writer.grove.log('a.md')).toHaveLength(2);
  });
});

describe('a deleted file', () => {
  test('still has its log, and can be restored', async () => {
    const writer = await project({ 'a.md': doc('One.', 'Notes.') });
    const file = writer.read('a.md');
    writer.remove('a.md');
    expect((await writer.grove.save()).removed).toEqual(['a.md']);
    expect(await writer.grove.log('a.md')).toMatchObject([{ path: 'a.md', status: 'superseded' }]);
    await writer.grove.restore('a.md', { at: 'HEAD~1' });
    expect(writer.read('a.md')).toBe(file);
    expect(await writer.grove.log('a.md')).toMatchObject([{ status: 'current' }]);
  });

  test('with no id takes up its history when its path is used again', async () => {
    const writer = await project({ 'notes.md': 'First.\n' });
    writer.remove('notes.md');
    await writer.grove.save();
    writer.write({ 'notes.md': 'Second.\n' });
    await writer.grove.save();
    expect(await writer.texts('notes.md')).toEqual(['Second.\n', 'First.\n']);
  });
});

describe('a new document', () => {
  test('can be embedded at the end of a root, which is made if need be', async () => {
    const writer = await project();
    await writer.grove.create('one', { parent: 'main.md' });
    await writer.grove.create('sub/two.md', { parent: 'main.md' });
    await writer.revise('sub/two.md', '<output>\n', '<output>\n\nTwo.\n');
    await writer.revise('main.md', '">\n', '">\nOne.\n');
    expect((await writer.grove.build()).text).toBe('One.\n\nTwo.\n');
    expect(await writer.texts('one.md')).toEqual(['One.\n']);
  });

  test("takes a plain file's text as its output, and keeps its past", async () => {
    const writer = await project({ 'a.md': '---\ntitle: T\n---\nOld words.\n' });
    await writer.grove.create('a.md');
    expect(writer.read('a.md')).toMatch(/^---\nid: "\w+"\ntitle: T\n---\n<output>\n\nOld words\.\n\n<\/output>\n$/);
    expect(await writer.grove.log('a.md')).toHaveLength(2);
    await expect(writer.grove.create('a.md')).rejects.toMatchObject({ code: 'path-taken' });
  });
});

describe('an edit through the library', () => {
  test('is merged with what changed on disk after the text was read', async () => {
    const writer = await project({ 'a.md': doc('It rained. We left.', 'Notes.') });
    const { at, input } = await writer.grove.document('a.md');
    writer.type('a.md', 'rained', 'poured');
    const result = await writer.grove.edit('a.md', { at, output: 'It rained. We stayed.', input: `${input}More.\n` });
    expect(result).toMatchObject({ output: 'It poured. We stayed.\n', input: 'Notes.\nMore.\n' });
    expect(writer.read('a.md')).toContain('It poured. We stayed.');
  });

  test('survives the deletion of its file, with a flag', async () => {
    const writer = await project({ 'a.md': doc('One.') });
    const { at } = await writer.grove.document('a.md');
    writer.remove('a.md');
    await writer.grove.edit('a.md', { at, output: 'Two.' });
    expect(writer.read('a.md')).toContain('Two.');
    expect(await writer.grove.conflicts()).toMatchObject([{ kind: 'deleted' }]);
  });
});

test('a build replaces an earlier build, but never the writing', async () => {
  const writer = await project({ 'a.md': doc('One.'), 'main.md': root('a.md') });
  await writer.grove.build({ out: 'out.md' });
  writer.type('a.md', 'One.', 'Two.');
  await writer.grove.build({ out: 'out.md' });
  expect(writer.read('out.md')).toBe('Two.\n');
  writer.type('out.md', 'Two.', 'Two, by hand.');
  for (const out of ['out.md', 'a.md', 'main.md']) {
    await expect(writer.grove.build({ out })).rejects.toMatchObject({ code: 'path-taken' });
  }
});
