import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, project } from '../support/cli.js';

async function warmed() {
  const cache = folder();
  const help = () => cache.grove('--help', { env: { XDG_CACHE_HOME: cache.root } });
  const expected = await help();
  const [name] = readdirSync(cache.path('grove'));
  return { help, expected, file: cache.path(`grove/${name}`) };
}

test('a sound cache is used, not written again', async () => {
  const { help, expected, file } = await warmed();
  const { ino } = statSync(file);
  expect(await help()).toBe(expected);
  expect(statSync(file).ino).toBe(ino);
});

test.each([
  ['emptied', () => Buffer.alloc(0)],
  ['cut short', (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ['scrambled behind a good header', (bytes) => bytes.fill(0x55, 200, 5000)],
])('a cache that is %s is replaced', async (_, harm) => {
  const { help, expected, file } = await warmed();
  const harmed = harm(readFileSync(file));
  writeFileSync(file, harmed);
  expect(await help()).toBe(expected);
  expect(readFileSync(file).equals(harmed)).toBe(false);
});

test('with nowhere to keep a cache, commands work and say nothing of it', async () => {
  const here = folder({ file: '' });
  for (const env of [{ XDG_CACHE_HOME: here.path('file') }, { XDG_CACHE_HOME: undefined, HOME: undefined }]) {
    expect(await here.run(['--version'], { env })).toMatchObject({ code: 0, stderr: '' });
  }
  expect(readdirSync(here.root)).toEqual(['file']);
});

test('a first run that compiles over ten scripts says nothing of it', async () => {
  const [here, cache] = [await project({ 'main.md': '# Tides\n\nThe pull is $g$.\n\n```js\n1\n```\n' }), folder()];
  const env = { XDG_CACHE_HOME: cache.root };
  expect(await here.run(['build', '-o', 'out.docx'], { env })).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(cache.path('grove')).length).toBeGreaterThan(10);
});
