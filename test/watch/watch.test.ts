import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Grove, type WatchEvent } from '../../src/index.js';
import { backoff } from '../../src/watch/events.js';
import { foldersToWatch, placeHeard } from '../../src/watch/folder.js';
import * as openFiles from '../../src/workspace/open-files.js';
import { doc, embed, type Folder, folder, project } from '../support/cli.js';

const FILES = { 'main.md': embed('intro.md'), 'intro.md': doc('The sea rises.') };

const eventually = <T>(read: () => T | Promise<T>) => expect.poll(read, { timeout: 60_000, interval: 50 });
const brief = (event: WatchEvent) => ('path' in event ? `${event.type} ${event.path}` : event.type);

async function watching(here: Folder, ...args: string[]) {
  const child = here.start(['watch', '--json', ...args]);
  const events: WatchEvent[] = [];
  createInterface(child.stdout).on('line', (line) => events.push(JSON.parse(line)));
  for await (const line of createInterface(child.stderr)) if (line.startsWith('Watching')) break;
  const seen = () => events.map(brief);
  let markers = 0;
  return {
    child,
    events,
    seen,
    /**
     * Every event so far, less those of the new files that it waits for. The save of the first may have more to say,
     * and may write files. After that of the second, all has come and no save is due.
     */
    async all() {
      for (const marker of [`marker-${++markers}.txt`, `marker-${++markers}.txt`]) {
        here.write({ [marker]: marker });
        await eventually(seen).toContain(`created ${marker}`);
      }
      return seen().filter((event) => !event.includes('marker-'));
    },
  };
}

test('an edit is saved and its embeds refreshed, and those writes cause nothing more', async () => {
  const here = await project(FILES);
  const { all, events, child } = await watching(here);
  here.replace('intro.md', 'rises', 'climbs');
  await eventually(() => here.read('main.md')).toContain('The sea climbs.');
  const written = statSync(here.path('main.md')).mtimeMs;
  await pause(1000);

  expect(await all()).toEqual(['saved intro.md']);
  expect(statSync(here.path('main.md')).mtimeMs).toBe(written);
  const changes = await here.json('log');
  expect(events[0]).toEqual({ type: 'saved', path: 'intro.md', change: changes[2].id });
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('an editor that saves by renaming makes one revision and no removal', async () => {
  const here = await project(FILES);
  const { all, seen } = await watching(here);
  here.write({ '.intro.md.tmp': here.read('intro.md').replace('rises', 'climbs') });
  renameSync(here.path('.intro.md.tmp'), here.path('intro.md'));
  await eventually(seen).toHaveLength(1);
  expect(await all()).toEqual(['saved intro.md']);

  renameSync(here.path('intro.md'), here.path('intro.md~'));
  await pause(450);
  here.write({ 'intro.md': here.read('intro.md~').replace('climbs', 'swells') });
  rmSync(here.path('intro.md~'));
  await eventually(() => here.read('main.md')).toContain('The sea swells.');
  expect(await all()).toEqual(['saved intro.md', 'saved intro.md']);

  here.replace('intro.md', 'swells', 'heaves');
  expect(await all()).toEqual(['saved intro.md', 'saved intro.md', 'saved intro.md']);
  expect(await here.json('log', 'intro.md')).toHaveLength(4);
});

test('files that come and go are reported, also in a new folder, and ignored ones are not', async () => {
  const here = await project({ ...FILES, '.groveignore': 'build/\n' });
  const { all, seen } = await watching(here);
  here.write({ 'deep/er/new.md': doc('New.'), 'build/out.md': 'Built.' });
  await eventually(seen).toContain('created deep/er/new.md');
  rmSync(here.path('deep'), { recursive: true });
  await eventually(seen).toContain('removed deep/er/new.md');
  expect(await all()).toEqual(['created deep/er/new.md', 'removed deep/er/new.md']);
});

test('a folder that stops being ignored is watched from then on', async () => {
  const here = await project({ ...FILES, '.groveignore': 'later/\n', 'later/a.md': doc('One.') });
  const { seen } = await watching(here);
  here.write({ '.groveignore': '' });
  await eventually(seen).toContain('created later/a.md');
  here.replace('later/a.md', 'One', 'Two');
  await eventually(seen).toContain('saved later/a.md');
});

test('other commands work beside it, and a conflict is reported once', async () => {
  const here = await project(FILES);
  const { all, seen } = await watching(here);
  await Promise.all(['One.', 'Two.', 'Three.'].map((input) => here.grove('try', 'intro.md', { input })));
  await here.grove('switch', '-c', 'detour');
  here.replace('intro.md', 'rises', 'climbs');
  await here.grove('switch', 'main');
  here.replace('intro.md', 'rises', 'swells');
  await here.grove('merge', 'detour');

  await eventually(seen).toContain('conflict intro.md');
  expect((await all()).filter((event) => !event.startsWith('saved'))).toEqual(['conflict intro.md']);
  expect(await here.json('log', 'intro.md')).toContainEqual(expect.objectContaining({ status: 'proposed' }));
});

test('with --sync it waits longer after each failure, keeps saving, and catches up', async () => {
  const [here, host] = [await project(FILES), folder()];
  execFileSync('git', ['init', '-q', '--bare', host.path('away.git')]);
  await here.grove('remote', 'add', 'origin', host.path('remote.git'));
  const { events, seen } = await watching(here, '--sync');
  const waits = () =>
    events.flatMap((event) => (event.type === 'error' ? /again in (\d+) s/.exec(event.message)![1] : []));

  here.replace('intro.md', 'rises', 'climbs');
  await eventually(() => waits().slice(0, 2)).toEqual(['2', '4']);
  expect(seen()).toContain('saved intro.md');
  renameSync(host.path('away.git'), host.path('remote.git'));
  await eventually(seen).toContain('synced');

  here.replace('intro.md', 'climbs', 'swells');
  await eventually(() =>
    execFileSync('git', ['-C', host.path('remote.git'), 'show', 'main:intro.md']).toString(),
  ).toContain('swells');
  expect(backoff(50)).toBe(300_000);
});

test('--sync without a remote says so at once', async () => {
  const { code, stderr } = await (await project(FILES)).run(['watch', '--sync']);
  expect(code).toBe(1);
  expect(stderr).toContain('no remote');
});

test('the library gives the same events, from edits made before it began to the last before it closes', async () => {
  const here = await project(FILES);
  here.replace('intro.md', 'rises', 'climbs');
  const grove = await Grove.open(here.root, { author: 'writer' });
  const seen: string[] = [];
  const subscription = await grove.watch((event) => seen.push(brief(event)));
  onTestFinished(() => subscription.close());
  expect(seen).toEqual(['saved intro.md']);

  here.replace('intro.md', 'climbs', 'swells');
  await subscription.close();
  expect(seen).toEqual(['saved intro.md', 'saved intro.md']);
  expect(await grove.show('intro.md')).toBe('The sea swells.\n');
});

test.each([
  ['sees', () => {}],
  ['cannot see', () => vi.spyOn(openFiles, 'seenOpen').mockReturnValue(new Set())],
])('a file that a program held, which Grove %s, catches up with no further edit', async (_, prepare) => {
  prepare();
  onTestFinished(() => void vi.restoreAllMocks());
  const here = await project(FILES);
  const codes: string[] = [];
  const grove = await Grove.open(here.root, { onWarning: ({ code }) => codes.push(code) });
  const model = openSync(`${here.root}/main.md`, 'a');
  const subscription = await grove.watch(() => {});
  onTestFinished(() => subscription.close());
  here.replace('intro.md', 'rises', 'climbs');
  await eventually(() => grove.show('intro.md')).toContain('climbs');
  writeSync(model, '\nA late word.\n');
  await eventually(() => grove.show('main.md')).toContain('A late word.');
  closeSync(model);
  await eventually(() => here.read('main.md')).toMatch(/climbs.*A late word/s);
  expect(codes.length).toBe(1);
});

test('Windows gets one recursive watcher, which hears only the folders that a save looks in', () => {
  const folders = new Map(['', 'part/', 'part/été/'].map((folder) => [folder, `C:\\book\\${folder}`]));
  expect(foldersToWatch(folders, 'win32')).toEqual([{ folder: '', recursive: true }]);
  expect(foldersToWatch(folders, 'linux').map(({ folder }) => folder)).toEqual([...folders.keys()]);
  const heard = ['a.md', 'part\\new', 'part\\été\\b.md'.normalize('NFD'), '.grove\\store\\LOG', 'build\\a.md'];
  expect(heard.map((name) => placeHeard(name, folders))).toEqual([
    ['', 'a.md'],
    ['part/', 'new'],
    ['part/été/', 'b.md'],
    undefined,
    undefined,
  ]);
});
