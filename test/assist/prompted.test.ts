import { expect, test } from 'vitest';
import { propose } from '../../src/actions/propose.js';
import { Grove } from '../../src/grove.js';
import { doc, project } from '../support/project.js';

const FIRST = 'The fog lifts at noon.\n\nThe boats go out.';
const REPLY = 'The fog is gone by noon.\n\nThe boats go out.\n';
const MERGED = 'The fog is gone by noon.\n\nThe ferries go out.\n';

async function editedAfterPrompt() {
  const writer = await project({ 'a.md': doc(FIRST) });
  await writer.grove.context('a.md');
  await writer.revise('a.md', 'boats', 'ferries');
  return writer;
}

async function taken(grove: Grove, text = REPLY, path = 'a.md') {
  await grove.accept((await grove.propose(path, text)).id);
  return grove.show(path);
}

test('a pasted reply keeps an edit that was made while the chat wrote', async () => {
  const { grove } = await editedAfterPrompt();
  expect(await taken(grove)).toBe(MERGED);
});

test('so does a second reply to the same prompt, on a new branch, after a move', async () => {
  const { grove } = await editedAfterPrompt();
  await grove.reject((await grove.propose('a.md', 'Fog!')).id, { why: 'curt' });
  await grove.accept((await grove.log('a.md', { status: 'current' }))[0]!.id);
  await grove.switch('detour', { create: true });
  await grove.move('a.md', 'b.md');
  expect(await taken(grove, REPLY, 'b.md')).toBe(MERGED);
});

test('the prompt may hold a file that was never saved', async () => {
  const writer = await project({ 'a.md': doc('Other.') });
  writer.write({ 'new.md': `<output>\n${FIRST}\n</output>\n` });
  await writer.grove.context('new.md');
  await writer.revise('new.md', 'boats', 'ferries');
  expect(await taken(writer.grove, REPLY, 'new.md')).toBe(MERGED);
});

test('a later prompt takes the place of an earlier one, and a preview does not', async () => {
  const [previewed, asked] = [await editedAfterPrompt(), await editedAfterPrompt()];
  await previewed.grove.context('a.md', { remember: false });
  await asked.grove.context('a.md');
  expect([await taken(previewed.grove), await taken(asked.grove)]).toEqual([MERGED, REPLY]);
});

test('after an accept, a text replaces the output outright', async () => {
  const { grove } = await editedAfterPrompt();
  await taken(grove);
  expect(await taken(grove, 'Something else.\n')).toBe('Something else.\n');
});

test('two days on, a text replaces the output outright', async () => {
  const { grove } = await editedAfterPrompt();
  const now = () => new Date(grove.project.now() + 48 * 3_600_000);
  expect(await taken(await Grove.open(grove.root, { author: grove.project.author, now }))).toBe(REPLY);
});

test('a prompt from another line of work is not where a text starts', async () => {
  const writer = await project({ 'a.md': doc('Calm.') });
  await writer.grove.switch('detour', { create: true });
  await writer.revise('a.md', 'Calm.', FIRST);
  await writer.grove.context('a.md');
  await writer.grove.switch('main');
  expect(await taken(writer.grove)).toBe(REPLY);
});

test('a caller may say what a text was written from, with any line ends', async () => {
  const writer = await project({ 'a.md': doc(FIRST) });
  await writer.revise('a.md', 'boats', 'ferries');
  const { id } = await propose(writer.grove.project, 'a.md', { text: REPLY, base: FIRST.replaceAll('\n', '\r\n') });
  await writer.grove.accept(id);
  expect(await writer.grove.show('a.md')).toBe(MERGED);
});
