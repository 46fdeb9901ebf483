import { expect, test } from 'vitest';
import { folder, project } from '../support/cli.js';

test("a project's setting overrides the writer's own until it is unset", async () => {
  const here = await project();
  const own = { env: { XDG_CONFIG_HOME: folder().root } };
  await folder().grove('config', '--global', 'model', 'ollama:mine', own);
  await here.grove('config', 'set', 'model', 'ollama:ours', own);
  await here.grove('config', 'attempts', '5', own);
  expect(await here.json('config', 'list', own)).toEqual({ model: 'ollama:ours', attempts: 5 });
  expect(await here.grove('config', '--global', 'model', own)).toBe('ollama:mine\n');
  await here.grove('config', '--unset', 'model', own);
  expect(await here.grove('config', 'get', 'model', own)).toBe('ollama:mine\n');
  expect(await here.grove('config', own)).toMatch(/^budget +not set/m);
});

test('reading a setting that is not set exits 1 and prints nothing', async () => {
  expect(await folder().run(['config', 'model'])).toMatchObject({ code: 1, stdout: '' });
});

test('outside a project, setting one asks for --global', async () => {
  expect(await folder().run(['config', 'author', 'Ann'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--global'),
  });
});

test.each(['colour red', 'attempts -1', 'attempts many', 'author Ann Lee', '--unset', 'set author'])(
  'config %s is a wrong call',
  async (line) => {
    expect((await folder().run(['config', '--global', ...line.split(' ')])).code).toBe(2);
  },
);
