import { describe, expect, test } from 'vitest';
import { doc, folder, project } from '../support/cli.js';
import { inTerminal, noTerminal } from '../support/terminal.js';

const weather = (sky, end) => `The morning was ${sky}.\n\nNobody spoke at breakfast.\n\nIn the end we ${end}.`;

/** Two conflicts in a.md, between editor on detour and writer on main. */
async function conflicted() {
  const here = await project({ 'a.md': doc(weather('grey', 'left')) });
  await here.grove('switch', '-c', 'detour');
  here.replace('a.md', weather('grey', 'left'), weather('wet', 'stayed'));
  await here.grove('switch', 'main', '--author', 'editor');
  here.replace('a.md', weather('grey', 'left'), weather('bright', 'ran'));
  expect(await here.json('merge', 'detour')).toMatchObject({ conflicts: ['a.md'] });
  return here;
}

test('branches are made, listed and archived', async () => {
  const here = await project({ 'a.md': doc('One.') });
  await here.grove('branch', '2026');
  expect(await here.grove('branch')).toMatch(/^ {2}2026 +\w{8}$/m);
  await here.grove('branch', '-d', '2026');
  expect(await here.json('branch')).toMatchObject([{ name: 'main', current: true }]);
  expect(await here.grove('branch', '--archived')).toMatch(/2026 .*archived/);
  expect((await here.run(['branch', '-d'])).code).toBe(2);
});

test('merge --only takes several files, and leaves the rest for later', async () => {
  const here = await project({ 'a.md': doc('Old a.'), 'b.md': doc('Old b.'), 'c.md': doc('Old c.') });
  await here.grove('switch', '-c', 'detour');
  for (const path of ['a.md', 'b.md', 'c.md']) here.replace(path, 'Old', 'New');
  await here.grove('switch', 'main');
  expect(await here.grove('diff', 'main', 'detour', 'c.md')).toBe('c.md · output · +1 −1 words\n  [-Old-]{+New+} c.\n');
  expect((await here.json('merge', '--only', 'a.md', 'b.md', 'detour')).changed).toEqual(['a.md', 'b.md']);
  expect(await here.grove('show', 'c.md')).toBe('Old c.\n');
  await here.grove('merge', 'detour');
  expect(await here.grove('show', 'c.md')).toBe('New c.\n');
});

test('undo and redo step back and forth', async () => {
  const here = await project({ 'a.md': doc('One.') });
  here.replace('a.md', 'One.', 'Two.');
  await here.grove('save');
  await here.grove('undo');
  expect(await here.grove('show', 'a.md')).toBe('One.\n');
  await here.grove('redo');
  expect(await here.grove('show', 'a.md')).toBe('Two.\n');
});

test('resolve --take settles every conflict of a file', async () => {
  const here = await conflicted();
  expect((await here.run(['status', '--check'])).code).toBe(1);
  expect(await here.grove('log', 'a.md')).toMatch(/^a\.md .* conflict\n/);
  expect(await here.grove('tree')).toContain('conflict');
  expect((await here.run(['resolve', 'a.md'])).stderr).toContain('--take');
  expect(await here.grove('resolve', 'a.md', '--take', 'editor')).toBe('Settled a.md\n');
  expect(await here.grove('log', 'a.md')).not.toMatch(/^a\.md .* conflict\n/);
  expect(await here.grove('show', 'a.md')).toBe(`${weather('wet', 'stayed')}\n`);
});

describe.skipIf(noTerminal)('resolve on a terminal', () => {
  test('one key takes a side, and an arrow key takes nothing', async () => {
    const here = await conflicted();
    const terminal = inTerminal(here, ['resolve', 'a.md'], { env: { NO_COLOR: '1' } });
    expect(await terminal.waitFor('quit')).toMatch(/\[1\] editor on detour\n +The morning was \[-grey-\]\{\+wet\+\}/);
    terminal.press('Down', '1');
    await terminal.waitFor(/conflict 2 of 2[\s\S]*quit/);
    terminal.press('2');
    expect(await terminal.exited()).toBe(0);
    expect(await here.grove('show', 'a.md')).toBe(`${weather('wet', 'ran')}\n`);
  });

  test('a conflict can be skipped, and another reworded in the editor', async () => {
    const here = await conflicted();
    const tools = folder({ 'my editor': 'echo "In the end we $1." > "$2"' });
    const terminal = inTerminal(here, ['resolve', 'a.md'], {
      env: { VISUAL: `sh '${tools.path('my editor')}' walked` },
    });
    await terminal.waitFor('quit');
    terminal.type('se');
    expect(await terminal.exited()).toBe(0);
    expect(terminal.screen()).toContain('a.md is still in conflict');
    await here.grove('resolve', 'a.md', '--take', 'base');
    expect(await here.grove('show', 'a.md')).toBe(`${weather('grey', 'walked')}\n`);
  });

  test('other commands work while it waits, and a choice made meanwhile is not applied to the wrong words', async () => {
    const here = await conflicted();
    const terminal = inTerminal(here, ['resolve', 'a.md']);
    await terminal.waitFor('quit');
    await here.grove('resolve', 'a.md', '--take', 'writer');
    terminal.press('1');
    await terminal.exited();
    expect(terminal.screen()).toContain('changed while you were choosing');
    expect(await here.grove('show', 'a.md')).toBe(`${weather('bright', 'ran')}\n`);
  });
});
