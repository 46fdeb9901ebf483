import {
  closeSync,
  existsSync,
  openSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkout, git } from '../git/system-git.js';
import { ARTICLE, cloned, expectToConverge, pair } from '../git/writers.js';
import { doc } from '../support/cli.js';
import { guestIn, PAGES, plainRemote, revise, scene } from './people.js';

describe('a sync in a git clone', () => {
  test("brings a colleague's edit and deletion, and the log has the old commits", async () => {
    const { cat, gita, remote } = await scene();
    expect(cat.dirty()).toBe('');
    rmSync(gita.path('b.md'));
    revise(gita, 'a.md', 'wall', 'pier');
    cat.replace('a.md', 'Nobody', 'Someone');

    expect((await cat.sync()).conflicts).toEqual([]);
    expect(cat.files()).toEqual({ 'a.md': PAGES['a.md'].replace('wall', 'pier').replace('Nobody', 'Someone') });
    expect(git(remote, 'ls-tree', '--name-only', 'main')).toBe('a.md');
    expect((await cat.authors('a.md')).sort()).toEqual(['Gita', 'Gita', 'cat', 'grove']);
    await cat.expectAtRest();
  });

  test("pushes the writer's own commits with their hashes", async () => {
    const { cat, remote } = await scene();
    cat.replace('b.md', 'Gulls', 'Terns');
    const commit = cat.commit('Other birds');
    await cat.sync();
    expect(git(remote, 'rev-parse', 'main')).toBe(commit);
    await cat.expectAtRest();
  });

  test('commits the embeds that a plain commit left behind', async () => {
    const { remote } = await pair();
    const cat = await guestIn(checkout(remote).root);
    revise(checkout(remote), 'intro.md', 'wall', 'pier');
    await cat.sync();
    expect(git(remote, 'show', 'main:main.md')).toContain('pier');
    await cat.expectAtRest();
  });

  test('has git write the links that Grove does not', async () => {
    const { cat, gita } = await scene();
    symlinkSync('a.md', gita.path('link'));
    gita.publish('Add a link');
    await cat.sync();
    expect(readlinkSync(cat.path('link'))).toBe('a.md');
    rmSync(gita.path('link'));
    gita.git('pull', '--quiet');
    gita.publish('Drop it');
    await cat.sync();
    expect(existsSync(cat.path('link'))).toBe(false);
    await cat.expectAtRest();
  });

  test('leaves the branch and the index alone while something is staged', async () => {
    const { cat, gita } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    cat.replace('b.md', 'Gulls', 'Terns');
    cat.git('add', 'b.md');
    const before = [cat.git('rev-parse', 'HEAD'), cat.git('ls-files', '--stage')];
    await cat.sync();
    expect([cat.git('rev-parse', 'HEAD'), cat.git('ls-files', '--stage')]).toEqual(before);
    expect(cat.codes()).toContain('git-left-behind');

    cat.git('commit', '--quiet', '--message', 'Other birds');
    await cat.sync();
    expect(cat.files()).toEqual({
      'a.md': PAGES['a.md'].replace('wall', 'pier'),
      'b.md': 'Terns stood on the flats.\n',
    });
    await cat.expectAtRest();
  });

  test("a hard reset does not take back a colleague's work that git had not caught up with", async () => {
    const { cat, gita, remote } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    cat.write({ 'c.md': 'New.\n' });
    cat.git('add', 'c.md');
    await cat.sync();
    cat.git('reset', '--quiet', '--hard');
    await cat.sync();
    expect(git(remote, 'show', 'main:a.md')).toContain('pier');
    await cat.expectAtRest();
  });

  test('finishes moving git at the next command, if the index was locked', async () => {
    const { cat, gita } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    writeFileSync(cat.path('.git/index.lock'), '');
    utimesSync(cat.path('.git/index.lock'), 0, 0);
    await cat.sync();
    expect(cat.codes()).toContain('git-left-behind');
    rmSync(cat.path('.git/index.lock'));
    await cat.api.save();
    await cat.expectAtRest();
  });

  test('that is held leaves the held words uncommitted, and still brings git up to the remote', async () => {
    const { cat, gita, remote } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    cat.write({ 'b.md': `ghp_${'aB3dE6gH9'.repeat(4)}\n` });
    await expect(cat.sync()).rejects.toMatchObject({ code: 'secret-found' });
    expect([cat.git('rev-parse', 'HEAD'), cat.dirty()]).toEqual([git(remote, 'rev-parse', 'main'), ' M b.md']);
  });

  test.each(['--skip-worktree', '--assume-unchanged'])(
    'does not upload edits that %s keeps out of git',
    async (flag) => {
      const { cat, remote } = await scene();
      cat.git('update-index', flag, 'b.md');
      cat.write({ 'b.md': 'A private thought.\n', 'c.md': 'Open.\n' });
      await cat.sync();
      expect([git(remote, 'show', 'main:b.md', 'main:c.md'), cat.read('b.md')]).toEqual([
        `${PAGES['b.md']}Open.`,
        'A private thought.\n',
      ]);
    },
  );

  test('leaves git behind while a program holds a file, whose commit then takes nothing back', async () => {
    const { cat, gita, remote } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    const stream = openSync(cat.path('a.md'), 'a');
    await cat.sync();
    writeSync(stream, '\nIt turned.\n');
    closeSync(stream);
    cat.commit('Go on');
    await cat.sync();
    expect(git(remote, 'show', 'main:a.md')).toMatch(/pier.*It turned/s);
    await cat.expectAtRest();
  });

  test('works on master', async () => {
    const { remote, gita } = plainRemote(PAGES, 'master');
    const cat = await guestIn(checkout(remote).root);
    revise(gita, 'a.md', 'wall', 'pier');
    await cat.edit('b.md', 'Gulls', 'Terns');
    await cat.sync();
    expect([await cat.branches(), cat.git('branch', '--show-current')]).toEqual([['main'], 'master']);
    await cat.expectAtRest();
  });

  test("signs its commits with git's address, or with the setting", async () => {
    const { cat, remote } = await scene();
    cat.git('config', 'user.email', 'cat@example.org');
    await cat.reopen();
    await cat.edit('b.md', 'Gulls', 'Terns');
    cat.write({ '.grove/config.json': '{"email": "c@example.net"}' });
    await cat.edit('b.md', 'Terns', 'Crows');
    await cat.sync();
    expect(git(remote, 'log', '-2', '--format=%an %ae', 'main')).toBe('cat c@example.net\ncat cat@example.org');
  });
});

describe('when git moves the files', () => {
  test('a pulled sentence is credited to its commit, and an edit of it is no conflict', async () => {
    const { cat, gita } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    cat.git('pull', '--quiet');
    expect((await cat.api.status()).changed).toEqual([]);
    expect(await cat.authors('a.md')).toEqual(['Gita', 'Gita']);
    cat.replace('a.md', 'pier', 'long pier');
    expect((await cat.sync()).conflicts).toEqual([]);
    expect(await cat.authors('a.md')).toEqual(['cat', 'Gita', 'Gita']);
    await cat.expectAtRest();
  });

  test.each([
    ['with the history branch', []],
    ['of one branch alone', ['origin', 'main']],
  ])("after a pull %s, a Grove colleague's sentence can be edited without a conflict", async (_, what) => {
    const { ann, remote } = await pair();
    const cat = await guestIn(checkout(remote).root);
    await ann.api.reject((await ann.api.propose('intro.md', 'Behold!')).id, { why: 'too grand' });
    ann.write({ 'new.md': 'First.\n' });
    await ann.edit('intro.md', 'wall', 'pier');
    await ann.edit('new.md', 'First', 'Second');
    await ann.sync();
    cat.git('pull', '--quiet', ...what);
    cat.replace('new.md', 'Second', 'Third');
    await cat.edit('intro.md', 'pier', 'quay');

    expect((await cat.sync()).conflicts).toEqual([]);
    await expectToConverge(cat, ann);
    expect(ann.read('intro.md').match(/quay|too grand/g)).toEqual(['quay', 'too grand']);
    expect([ann.read('new.md'), await cat.authors('new.md')]).toEqual(['Third.\n', ['cat', 'ann', 'ann']]);
    await cat.expectAtRest();
  });

  test('a commit of later words than the last save is no conflict with that save', async () => {
    const { cat } = await scene();
    await cat.edit('a.md', 'wall', 'pier');
    cat.replace('a.md', 'pier', 'quay');
    cat.commit('Move them');
    expect(await cat.api.save()).toMatchObject({ change: null, conflicts: [], written: [] });
    expect(await cat.saved('a.md')).toContain('quay');
    await cat.sync();
    await cat.expectAtRest();
  });

  test('a file that is saved and then committed keeps its pins and verdicts', async () => {
    const { cat, gita } = await scene();
    cat.write({ 'c.md': 'First words.\n' });
    await cat.api.pin('c.md', 'Keep it short');
    await cat.api.reject((await cat.api.propose('c.md', 'Behold!')).id, { why: 'too grand' });
    cat.commit('Add c', { 'c.md': 'Second words.\n\nMore.\n' });
    cat.git('push', '--quiet');
    revise(gita, 'c.md', 'More', 'Much more');
    expect((await cat.sync()).conflicts).toEqual([]);
    expect(cat.read('c.md')).toBe('Second words.\n\nMuch more.\n');
    expect(await cat.api.pins('c.md')).toMatchObject([{ text: 'Keep it short' }]);
    expect(await cat.api.log('c.md', { status: 'rejected' })).toMatchObject([{ reasons: [{ text: 'too grand' }] }]);
  });

  test('a commit of a document leaves git nothing more to commit', async () => {
    const { remote } = await pair();
    const cat = await guestIn(checkout(remote).root);
    await cat.edit('intro.md', 'wall', 'pier');
    cat.commit('Move them');
    await cat.api.save();
    expect(cat.dirty()).toBe('');
  });

  test("an edit in a parent that a pulled commit left behind does not take back the source's change", async () => {
    const { remote } = await pair();
    const cat = await guestIn(checkout(remote).root);
    const gita = checkout(remote);
    gita.replace('main.md', 'Gulls', 'Terns');
    revise(gita, 'intro.md', 'wall', 'pier');
    cat.git('pull', '--quiet');
    await cat.api.status();
    cat.replace('main.md', 'Nobody', 'Someone');
    cat.replace('body.md', 'flats', 'mud');
    expect((await cat.api.save()).conflicts).toEqual([]);
    expect(cat.read('main.md')).toMatch(/pier.*Someone.*Terns stood on the mud/s);
  });

  test.each([
    ['committed here', (cat) => [cat.replace('main.md', 'wall', 'pier'), cat.commit('Move them')]],
    ['pulled', (cat, remote) => [revise(checkout(remote), 'main.md', 'wall', 'pier'), cat.git('pull', '--quiet')]],
  ])('an edit inside an embed that is %s reaches its source', async (_, arrive) => {
    const { remote } = await pair();
    const cat = await guestIn(checkout(remote).root);
    arrive(cat, remote);
    await cat.sync();
    expect(git(remote, 'show', 'main:intro.md')).toContain('waited on the pier');
    await cat.expectAtRest();
  });

  test.each([
    ['is merged with', 'Nobody', []],
    ['collides with', 'wall', ['intro.md']],
  ])('a pulled edit inside an embed %s an unsaved one in its source', async (_, word, conflicts) => {
    const { remote } = await pair();
    const cat = await guestIn(checkout(remote).root);
    cat.replace('intro.md', word, 'quay');
    revise(checkout(remote), 'main.md', 'wall', 'pier');
    cat.git('pull', '--quiet');
    expect((await cat.api.save()).conflicts).toEqual(conflicts);
    expect(
      cat
        .read('intro.md')
        .split('</output>')[0]
        .match(/pier|quay/g)!
        .sort(),
    ).toEqual(['pier', 'quay']);
  });

  test('a commit that edits a sentence in two ways, in its source and its embed, shows both', async () => {
    const cat = await guestIn(checkout((await pair()).remote).root);
    cat.replace('intro.md', 'wall', 'pier');
    cat.replace('main.md', 'wall', 'quay');
    cat.commit('Move them');
    expect(await cat.api.save()).toMatchObject({ change: null, conflicts: ['intro.md'] });
    expect(cat.read('intro.md')).toMatch(/<{7}.*(?:pier.*quay|quay.*pier).*>{7}/s);
  });

  test('an edit inside an embed reaches a source that was committed while a program held it', async () => {
    const { cat } = await scene(ARTICLE);
    const stream = openSync(cat.path('intro.md'), 'a');
    writeSync(stream, '\nMore notes.\n');
    await cat.api.save();
    closeSync(stream);
    cat.commit('Add notes');
    cat.replace('main.md', 'wall', 'pier');
    cat.commit('Move them');
    await cat.api.save();
    expect(cat.read('intro.md')).toMatch(/waited on the pier.*More notes/s);
  });

  test('a commit that is amended away is never pushed', async () => {
    const { cat, remote } = await scene();
    cat.commit('Oops', { 'b.md': 'A private thought.\n' });
    await cat.api.save();
    cat.write({ 'b.md': 'A public one.\n' });
    cat.git('commit', '--quiet', '--all', '--amend', '--message', 'Better');
    await cat.sync();
    expect(git(remote, 'log', '--format=%s', 'main')).toBe('Better\nBegin');
    expect(await (await cloned(remote)).api.grep('private')).toEqual([]);
    expect((await cat.api.verify()).ok).toBe(true);
  });

  test('a rebase keeps the proposals that were waiting', async () => {
    const { cat, gita } = await scene();
    cat.replace('b.md', 'Gulls', 'Terns');
    cat.commit('Other birds');
    await cat.api.propose('a.md', 'Behold!');
    revise(gita, 'a.md', 'wall', 'pier');
    cat.git('pull', '--quiet', '--rebase');
    expect(await cat.api.proposals()).toHaveLength(1);
    expect((await cat.sync()).conflicts).toEqual([]);
    await cat.expectAtRest();
  });

  test('a stash takes the saved words out of the file, and not out of the log', async () => {
    const { cat } = await scene();
    await cat.edit('a.md', 'wall', 'pier');
    cat.git('stash', '--quiet');
    expect(await cat.api.save()).toMatchObject({ change: null, written: [] });
    expect([await cat.saved('a.md'), await cat.authors('a.md')]).toEqual([PAGES['a.md'], ['cat', 'Gita']]);
    cat.git('stash', 'pop', '--quiet');
    await cat.sync();
    expect(await cat.saved('a.md')).toContain('pier');
  });

  test.each([
    ['with nothing saved on top', false],
    ['with a save on top', true],
  ])('a reset to behind the remote takes nothing back from others, %s', async (_, hasSave) => {
    const { cat, gita, remote } = await scene();
    revise(gita, 'a.md', 'wall', 'pier');
    cat.git('pull', '--quiet');
    if (hasSave) await cat.edit('b.md', 'Gulls', 'Terns');
    else await cat.api.save();
    cat.git('reset', '--quiet', '--hard', 'HEAD~1');
    expect((await cat.api.save()).written).toEqual([]);
    expect(cat.codes().includes('work-set-aside')).toBe(hasSave);
    await cat.sync();
    expect(git(remote, 'show', 'main:a.md')).toContain('pier');
    expect(await cat.api.grep('Terns')).toHaveLength(Number(hasSave));
    await cat.expectAtRest();
  });

  test('a merge commit has the origin merge', async () => {
    const { cat } = await scene();
    cat.git('switch', '--quiet', '-c', 'idea');
    cat.replace('a.md', 'tide', 'sea');
    cat.commit('One');
    cat.git('switch', '--quiet', 'main');
    cat.replace('a.md', 'Nobody', 'Someone');
    cat.commit('Two');
    cat.git('merge', '--quiet', '--no-edit', 'idea');
    expect((await cat.api.log('a.md')).map(({ origin }) => origin)).toEqual(['merge', 'hand', 'hand', 'hand']);
  });
});

describe('branches', () => {
  test('checking out another is a switch, and credits the writer with nothing', async () => {
    const { remote, gita } = plainRemote();
    gita.git('switch', '--quiet', '-c', 'other');
    rmSync(gita.path('b.md'));
    gita.publish('Rewrite', { 'a.md': 'All new.\n', 'c.md': 'More.\n' });
    const cat = await guestIn(checkout(remote).root);
    for (const branch of ['other', 'main', 'other']) {
      cat.git('checkout', '--quiet', branch);
      expect(await cat.api.status()).toMatchObject({ branch, changed: [], outdated: [] });
      expect(await cat.api.save()).toMatchObject({ change: null, written: [] });
    }
    expect(new Set((await cat.api.changes()).map(({ author }) => author))).toEqual(new Set(['Gita']));
  });

  test('saved edits that git takes to a new branch do not stay on the old one', async () => {
    const { cat, remote } = await scene();
    await cat.edit('a.md', 'wall', 'pier');
    cat.git('checkout', '--quiet', '-b', 'idea');
    cat.commit('Move them');
    await cat.sync();
    expect([git(remote, 'log', '--format=%s', 'main'), git(remote, 'show', 'idea:a.md').includes('pier')]).toEqual([
      'Begin',
      true,
    ]);
    await cat.expectAtRest();
  });

  test('grove switch takes git along, and unsynced saves wait on the branch that was left', async () => {
    const { cat } = await scene();
    await cat.api.switch('idea', { create: true });
    await cat.edit('a.md', 'wall', 'pier');
    expect([cat.git('branch', '--show-current'), cat.dirty()]).toEqual(['idea', ' M a.md']);
    await cat.api.switch('main');
    expect([cat.git('branch', '--show-current'), cat.dirty()]).toEqual(['main', '']);
    cat.git('checkout', '--quiet', 'idea');
    await cat.api.save();
    expect(cat.read('a.md')).toContain('pier');
  });

  test('grove switch and merge know a branch that only git has', async () => {
    const { cat } = await scene();
    cat.git('switch', '--quiet', '-c', 'idea');
    cat.commit('Add c', { 'c.md': 'More.\n' });
    cat.git('switch', '--quiet', 'main');
    expect(await cat.branches()).toEqual(['main']);
    await cat.api.switch('idea');
    expect([cat.read('c.md'), cat.dirty(), cat.git('branch', '--show-current')]).toEqual(['More.\n', '', 'idea']);

    cat.write({ 'c.md': 'Staged.\n' });
    cat.git('add', 'c.md');
    await expect(cat.api.switch('main')).rejects.toMatchObject({ code: 'git-busy' });
    expect(cat.read('c.md')).toBe('Staged.\n');
  });

  test('grove switch is refused while something is staged, also between two branches at one commit', async () => {
    const { cat } = await scene();
    await cat.api.switch('idea', { create: true });
    cat.write({ 'a.md': 'Staged.\n' });
    cat.git('add', 'a.md');
    await expect(cat.api.switch('main')).rejects.toMatchObject({ code: 'git-busy' });
    await expect(cat.api.switch('other', { create: true })).rejects.toMatchObject({ code: 'git-busy' });
    expect([cat.git('branch', '--show-current'), cat.read('a.md')]).toEqual(['idea', 'Staged.\n']);

    cat.git('reset', '--quiet');
    await cat.api.switch('main');
    expect([cat.git('branch', '--show-current'), cat.dirty()]).toEqual(['main', '']);
  });

  test('one that git deletes before it was synced never reaches the remote', async () => {
    const { cat, remote } = await scene();
    cat.git('switch', '--quiet', '-c', 'scratch');
    cat.commit('Try', { 'c.md': 'A private thought.\n' });
    await cat.api.save();
    cat.git('switch', '--quiet', 'main');
    cat.git('branch', '--quiet', '-D', 'scratch');
    await cat.sync();
    const bob = await cloned(remote);
    expect([await bob.api.branches({ archived: true }), await bob.api.grep('private')]).toMatchObject([
      [{ name: 'main' }],
      [],
    ]);
  });

  test('what is typed on a detached HEAD stays in the log, and does not sync', async () => {
    const { cat, remote } = await scene();
    cat.git('checkout', '--quiet', '--detach');
    await cat.edit('a.md', 'wall', 'pier');
    expect(cat.codes()).toEqual(['no-branch']);
    await cat.sync();
    cat.git('checkout', '--quiet', '--force', 'main');
    expect(await cat.api.grep('pier')).toHaveLength(1);
    expect(git(remote, 'branch', '--format=%(refname:short)')).toBe('grove-history\nmain');
    await cat.expectAtRest();
  });
});

describe.each(['merge', 'rebase'])('a %s that git has stopped at a conflict', (verb) => {
  async function stopped() {
    const { cat, gita, remote } = await scene();
    gita.replace('b.md', 'Gulls', 'Terns');
    revise(gita, 'a.md', 'wall', 'pier');
    cat.replace('a.md', 'wall', 'quay');
    cat.commit('Move them');
    cat.git('fetch', '--quiet');
    expect(() => cat.git(verb, 'origin/main')).toThrow();
    const files = cat.files();
    expect((await cat.api.status()).conflicts).toEqual(['a.md']);
    await cat.api.save();
    expect(cat.files()).toEqual(files);
    return { cat, remote };
  }

  test('can be given up, and then nothing of it is left', async () => {
    const { cat, remote } = await stopped();
    const files = cat.files();
    await cat.sync();
    expect([cat.files(), git(remote, 'log', '-p', 'main').includes('<<<<<<<')]).toEqual([files, false]);
    cat.git(verb, '--abort');
    expect(await cat.api.status()).toMatchObject({ branch: 'main', changed: [], conflicts: [] });
    expect(await cat.saved('b.md')).toBe(PAGES['b.md']);
    await cat.sync();
    expect(git(remote, 'show', 'main:b.md')).toContain('Terns');
  });

  test('can be settled with Grove, and finished with git', async () => {
    const { cat, remote } = await stopped();
    await cat.api.resolve('a.md', { take: { text: 'We waited on the jetty.\n' } });
    cat.git('add', 'a.md');
    cat.git('-c', 'core.editor=true', verb, '--continue');
    expect((await cat.sync()).conflicts).toEqual([]);
    expect(git(remote, 'show', 'main:a.md')).toContain('jetty');
    expect(await cat.authors('b.md')).toEqual(['Gita', 'Gita']);
    await cat.expectAtRest();
  });
});

test('a checkout and a plain Grove clone agree', async () => {
  const { remote } = plainRemote(ARTICLE);
  const [cat, bob] = [await guestIn(checkout(remote).root), await cloned(remote)];
  await cat.edit('intro.md', 'wall', 'pier');
  bob.write({ 'coda.md': doc('It turned.') });
  await expectToConverge(cat, bob);
  await cat.expectAtRest();
});
