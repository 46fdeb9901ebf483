import { expect, test } from 'vitest';
import { doc, project, root } from '../support/project.js';

const article = () =>
  project({ 'a.md': doc('The ferry left at dawn. Nobody waved. It rained.'), 'main.md': root('a.md') });

test('undo and redo repeat, and add no attempts', async () => {
  const writer = await project({ 'a.md': doc('One.') });
  await writer.revise('a.md', 'One.', 'Two.');
  await writer.revise('a.md', 'Two.', 'Three.');
  const seen: string[] = [];
  for (const step of ['undo', 'undo', 'redo', 'undo', 'redo', 'redo', 'undo']) {
    await writer.grove[step]();
    seen.push((await writer.grove.show('a.md')).trim());
  }
  expect(seen).toEqual(['Two.', 'One.', 'Two.', 'One.', 'Two.', 'Three.', 'Two.']);
  expect((await writer.grove.log('a.md')).map(({ status }) => status)).toEqual(['superseded', 'current', 'superseded']);
  await writer.grove.undo();
  await expect(writer.grove.undo()).rejects.toMatchObject({ code: 'nothing-to-undo' });
});

test("undo takes back this author's change, and keeps what others did later", async () => {
  const writer = await article();
  await writer.revise('a.md', 'dawn', 'noon');
  await (await writer.as('editor')).revise('a.md', 'rained', 'snowed');
  await writer.grove.undo();
  expect(writer.read('main.md')).toContain('at dawn. Nobody waved. It snowed.');
});

test('undo of an older change keeps what came after, and flags what built on it', async () => {
  const writer = await article();
  const first = await writer.revise('a.md', 'dawn', 'noon');
  const second = await writer.revise('a.md', 'rained', 'snowed');
  await writer.revise('a.md', 'snowed', 'hailed');
  await writer.grove.undo(first.change!);
  expect(await writer.grove.show('a.md')).toBe('The ferry left at dawn. Nobody waved. It hailed.\n');
  expect((await writer.grove.undo(second.change!)).conflicts).toEqual(['a.md']);
  expect(writer.read('a.md')).toContain('hailed');
});

test('an undone new file can still be read, and redo brings it back', async () => {
  const writer = await article();
  writer.write({ 'new.md': doc('Fresh.', 'Its notes.') });
  expect((await writer.grove.undo()).removed).toEqual(['new.md']);
  expect(await writer.texts('new.md')).toEqual(['Fresh.\n']);
  await writer.grove.redo();
  expect(writer.read('new.md')).toContain('Its notes.');
  await expect(writer.grove.redo()).rejects.toMatchObject({ code: 'nothing-to-redo' });
});

test('an undone verdict no longer counts, but its words stay', async () => {
  const writer = await article();
  const { id } = await writer.grove.propose('a.md', 'All aboard!');
  await writer.grove.reject(id, { why: 'too jolly' });
  await writer.grove.undo();
  expect(await writer.grove.attempt(id)).toMatchObject({
    status: 'proposed',
    reasons: [{ text: 'too jolly', withdrawn: true }],
  });
  expect(writer.read('a.md')).not.toContain('too jolly');
  await writer.grove.undo();
  expect(writer.read('a.md')).not.toContain('<attempts>');
  await writer.grove.redo();
  await writer.grove.redo();
  expect((await writer.grove.attempt(id)).status).toBe('rejected');
  expect(writer.read('a.md')).toContain('too jolly');
});

test('a merge is undone in one step, and the next undo is of this branch', async () => {
  const writer = await article();
  await writer.revise('a.md', 'Nobody', 'Everyone');
  await writer.grove.switch('detour', { create: true });
  await writer.revise('a.md', 'dawn', 'noon');
  await writer.revise('a.md', 'rained', 'snowed');
  await writer.grove.switch('main');
  await writer.grove.merge('detour');
  await writer.grove.undo();
  expect(await writer.grove.show('a.md')).toBe('The ferry left at dawn. Everyone waved. It rained.\n');
  await writer.grove.undo();
  expect(await writer.grove.show('a.md')).toContain('Nobody');
});

test('a branch whose merge was undone can be merged again, whole', async () => {
  const writer = await article();
  await writer.grove.switch('detour', { create: true });
  await writer.revise('a.md', 'dawn', 'noon');
  await writer.grove.switch('main');
  await writer.grove.merge('detour');
  await writer.grove.undo();
  await writer.grove.switch('detour');
  await writer.revise('a.md', 'rained', 'snowed');
  await writer.grove.switch('main');
  await writer.grove.merge('detour');
  expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Nobody waved. It snowed.\n');
});

test('undoing the edit behind one side of a conflict settles it for the other', async () => {
  const writer = await article();
  await writer.grove.switch('detour', { create: true });
  await writer.revise('a.md', 'dawn', 'noon');
  await writer.grove.switch('main');
  const { change } = await writer.revise('a.md', 'dawn', 'dusk');
  await writer.grove.merge('detour');
  expect((await writer.grove.undo(change)).conflicts).toEqual([]);
  expect(await writer.grove.show('a.md')).toContain('noon');
});
