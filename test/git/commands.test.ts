import { once } from 'node:events';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folder, project } from '../support/cli.js';
import { gitServer } from '../support/git-server.js';
import { bare, git } from './system-git.js';
import { ARTICLE, filesIn } from './writers.js';

test('sync, clone, remote and export say what they did', async () => {
  const [ann, desk] = [await project(ARTICLE), folder()];
  git(desk, 'init', '--bare', 'tides.git');
  const first = await ann.run(['sync', `../${desk.root.split('/').at(-1)}/tides.git`]);
  expect(first).toMatchObject({
    code: 0,
    stdout: 'Synced: sent 1 change\n',
    stderr: expect.stringContaining('prompts'),
  });
  expect(await ann.json('remote')).toEqual([{ name: 'origin', url: desk.path('tides.git') }]);
  expect(await desk.grove('clone', 'tides.git')).toBe('Cloned 1 change into tides, on main\n');

  const bob = desk.in('tides');
  ann.replace('intro.md', 'wall', 'pier');
  bob.replace('intro.md', 'wall', 'dune');
  await ann.grove('sync');
  expect(await bob.json('sync', '--no-push')).toEqual({ sent: 0, received: 1, conflicts: ['intro.md'] });
  expect(await bob.grove('sync')).toMatch(/sent 2 changes\n +conflict +intro\.md/);
  await ann.grove('sync');
  expect(await ann.json('log')).toEqual(await bob.json('log'));

  expect(await bob.grove('export', '--git', '../copy')).toBe('Exported 4 commits and 3 files to ../copy\n');
  expect(await bob.grove('remote', 'remove', 'origin')).toContain('Removed origin');
  expect((await bob.run(['remote', 'add', 'origin'])).code).toBe(2);
  expect(await bob.run(['sync'])).toMatchObject({ code: 1, stderr: expect.stringContaining('grove sync <url>') });
});

test('a clone or a sync that is killed at any request is finished by the next', async () => {
  const remote = bare();
  const server = await gitServer(dirname(remote));
  onTestFinished(() => server.close());
  const [ann, bob] = [await project({ 'a.md': 'A\n' }), folder()];
  const killed = async (who: typeof ann, args: string[], at: number) => {
    const child = who.start(args);
    let requests = 0;
    server.before = () => requests++ === at && child.kill('SIGKILL');
    const [, signal] = await once(child, 'exit');
    server.before = undefined;
    return signal !== null;
  };
  await ann.grove('sync', `${server.url}/remote.git`);
  expect(await killed(bob, ['clone', `${server.url}/remote.git`, '.'], 3)).toBe(true);
  await bob.grove('clone', `${server.url}/remote.git`, '.');
  const cat = folder();
  expect(await killed(cat, ['clone', `${server.url}/remote.git`, '.'], 1)).toBe(true);
  await cat.grove('sync');
  expect(cat.read('a.md')).toBe('A\n');

  for (let at = 0, more = true; more; at++) {
    ann.write({ 'a.md': `A${at}\n` });
    more = await killed(ann, ['sync'], at);
    await ann.grove('sync');
    expect(git(remote, 'show', 'main:a.md')).toBe(`A${at}`);
  }
  await bob.grove('sync');
  expect([filesIn(bob.root), await bob.json('log')]).toEqual([filesIn(ann.root), await ann.json('log')]);
});
