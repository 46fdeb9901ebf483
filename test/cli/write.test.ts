import { createHash } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { doc, embed, folder, project } from '../support/cli.js';

test('a writer starts a project, adds a section, saves it and builds the article', async () => {
  const home = folder();
  expect(await home.grove('init', 'my essay')).toContain("cd 'my essay'");
  const essay = home.in('my essay');
  await essay.grove('new', 'main.md');
  await essay.grove('new', 'intro.md', '--in', 'main.md');
  essay.replace('intro.md', '<output>\n', '<output>\n\nThe kettle was already on.\n');
  expect(await essay.grove('status')).toMatch(/Unsaved.*\n {2}intro\.md/);
  expect(await essay.grove('diff')).toContain('{+The kettle was already on.+}');

  expect(await essay.grove('save', '-m', 'start with a scene')).toMatch(
    /^Saved \w{8}\n +changed +intro\.md\n +refreshed +main\.md\n$/,
  );
  expect(await essay.grove('save')).toBe('Nothing to save.\n');
  expect(await essay.grove('build')).toBe('The kettle was already on.\n');
  expect(await essay.grove('tree')).toMatch(/└─ intro\.md +5 words/);
  expect(await essay.grove('build', '-o', 'out/essay.html')).toBe('Wrote out/essay.html · 5 words\n');
  expect(essay.read('out/essay.html')).toContain('<p>The kettle was already on.</p>');
});

test('the example has a history worth reading', async () => {
  const here = folder();
  await here.grove('init', '--example');
  expect(await here.grove('log', 'intro.md')).toMatch(/✗ \w{8} {2}rejected[\s\S]*why/);
  await here.grove('status', '--check');
  expect(await here.grove('verify')).toContain('all sound');
});

test('status --check and build fail on a broken embed, and name its line', async () => {
  const here = await project({ 'main.md': `# Title\n\n${embed('a.md')}`, 'a.md': doc('Words.') });
  await here.grove('status', '--check');
  rmSync(here.path('a.md'));
  const [line] = here
    .read('main.md')
    .split('\n')
    .flatMap((text, at) => (text.startsWith('<embed') ? at + 1 : []));
  await here.grove('status');
  expect(await here.run(['status', '--check'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`main.md:${line}`),
  });
  expect(await here.run(['build'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(`main.md:${line}`),
  });
});

test('mv mends the embeds, and restore brings back a deleted file', async () => {
  const here = await project({ 'main.md': embed('a.md'), 'a.md': doc('Words.') });
  expect(await here.grove('mv', 'a.md', 'parts/b.md')).toContain('a.md → parts/b.md');
  expect(here.read('main.md')).toContain('(./parts/b.md)');
  rmSync(here.path('parts/b.md'));
  await here.grove('save');
  await here.in('parts').grove('restore', 'b.md', '--at', 'HEAD~1');
  expect(existsSync(here.path('parts/b.md'))).toBe(true);
});

test('a proposal is tried, rejected with a reason, and accepted after all', async () => {
  const here = await project({ 'a.md': doc('Plain.') });
  const { id, status } = await here.json('try', 'a.md', '--model', 'some-model', { input: 'Dazzling!' });
  expect(status).toBe('proposed');
  expect(await here.grove('show', 'a.md')).toBe('Plain.\n');
  await here.grove('reject', id.slice(0, 6), '--why', 'too loud');
  expect(await here.json('log', 'a.md', '--rejected')).toMatchObject([
    { id, model: 'some-model', reasons: [{ text: 'too loud' }] },
  ]);
  await here.grove('accept', id);
  expect(await here.grove('show', 'a.md')).toBe('Dazzling!\n');
  expect(await here.grove('show', 'a.md', '--at', 'HEAD~1')).toBe('Plain.\n');
});

test.each([
  ['UTF-16 with CRLF', Buffer.from('\ufeffCafé\r\nau lait\r\n', 'utf16le')],
  ['UTF-8 with a byte-order mark', Buffer.from('\ufeffCafé\nau lait')],
  ['Windows-1252', Buffer.from('Café\nau lait\n', 'latin1')],
])('try reads %s as it would a file', async (_, input) => {
  const here = await project({ 'a.md': doc('Tea.') });
  const { id } = await here.json('try', 'a.md', { input });
  expect(await here.grove('show', id)).toBe('Café\nau lait\n');
});

test('try refuses what is not text, and names a source that is not there', async () => {
  const here = await project({ 'a.md': doc('Tea.') });
  const binary = await here.run(['try', 'a.md'], { input: Buffer.from([0x89, 0x50, 0, 0, 0xff, 0xfe, 0x80]) });
  expect(binary).toMatchObject({ code: 1, stderr: expect.stringContaining('not text') });
  const missing = await here.run(['try', 'a.md', '--from', 'reply.txt']);
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('reply.txt: There is no such file') });
});

test('a piped output is exact, while the log shows its escape codes as text', async () => {
  const text = 'A \x1b[31mred\x1b[0m \x9b word \ufdd0 and a bell\x07.';
  const here = await project({ 'a.md': doc(text) });
  const { bytes } = await here.run(['show', 'a.md']);
  expect(bytes.toString()).toBe(`${text}\n`);
  expect(createHash('sha256').update(bytes).digest('hex')).toBe((await here.json('log', 'a.md'))[0].blob);
  expect(await here.grove('build', 'a.md')).toBe(`${text}\n`);
  expect(await here.grove('log', 'a.md')).toContain('A ␛[31mred␛[0m');
});
