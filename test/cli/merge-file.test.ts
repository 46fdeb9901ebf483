import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, GROVE } from '../support/cli.js';

const FILES = ['current', 'base', 'other'];
const versions = (encode = (text) => text, other = 'It rained. We stayed.\n') => ({
  current: encode('Café\n\nIt poured. We left.\n'),
  base: encode('Café\n\nIt rained. We left.\n'),
  other: encode(`Café\n\n${other}`),
});
const MERGED = 'Café\n\nIt poured. We stayed.\n';
const crlf = (text) => text.replaceAll('\n', '\r\n');

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['CRLF', (text) => Buffer.from(crlf(text))],
  ['UTF-16', (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le')],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('a merge of %s files keeps their spelling in bytes', async (_, encode) => {
  const here = folder(versions(encode));
  expect((await here.run(['merge-file', '-p', ...FILES])).bytes).toEqual(encode(MERGED));
  expect(readFileSync(here.path('current'))).toEqual(versions(encode).current);
  await here.grove('merge-file', ...FILES);
  expect(readFileSync(here.path('current'))).toEqual(encode(MERGED));
});

test('a change of line ends on either side is an edit like any other', async () => {
  for (const side of ['current', 'other']) {
    const here = folder({ ...versions(), [side]: crlf(versions()[side]) });
    expect(await here.grove('merge-file', '-p', ...FILES)).toBe(crlf(MERGED));
  }
});

test('a conflict exits 1, with the labels on its markers', async () => {
  const here = folder(versions(undefined, 'It snowed. We left.\n'));
  const { code } = await here.run(['merge-file', '-L', 'Ann', '-L', 'start', '-L', 'Bo', ...FILES]);
  expect(code).toBe(1);
  expect(here.read('current')).toMatch(/<{7} Ann\nIt poured[\s\S]*It rained[\s\S]*It snowed.*\n>{7} Bo\n/);
});

test('a file that is not text is refused, and nothing is written', async () => {
  const here = folder({ ...versions(), other: Buffer.from([0x89, 0x50, 0, 0, 0xff, 0xfe, 0x80]) });
  expect(await here.run(['merge-file', ...FILES])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('other: '),
  });
  expect(here.read('current')).toBe(versions().current);
});

test.each([
  ['merges what git cannot', 'It rained. We stayed.\n', 0, MERGED],
  ['leaves a real conflict to git', 'It snowed. We left.\n', 1, '>>>>>>> other'],
])('as a merge driver it %s', (_, other, status, result) => {
  const texts = versions(undefined, other);
  const here = folder({ '.gitattributes': '*.md merge=grove\n' });
  const git = (...args) =>
    spawnSync('git', ['-c', 'user.name=w', '-c', 'user.email=w@example.org', ...args], { cwd: here.root });
  const commit = (text) => {
    here.write({ 'a b.md': text });
    git('add', '.');
    expect(git('commit', '-m', 'Edit').status).toBe(0);
  };
  git('init', '-b', 'main');
  git('config', 'merge.grove.driver', `'${process.execPath}' '${GROVE}' merge-file %A %O %B`);
  commit(texts.base);
  git('switch', '-c', 'other');
  commit(texts.other);
  git('switch', 'main');
  commit(texts.current);
  expect(git('merge', '--no-edit', 'other').status).toBe(status);
  expect(here.read('a b.md')).toContain(result);
});
