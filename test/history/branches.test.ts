import { describe, expect, test } from 'vitest';
import { doc, embed, project, root, type Writer } from '../support/project.js';

const TEXT = 'The ferry left at dawn. Nobody waved. It rained.';
const article = () => project({ 'a.md': doc(TEXT, 'Notes.'), 'b.md': doc('Bee.'), 'main.md': root('a.md', 'b.md') });

type Step = (writer: Writer) => unknown;

/** The editor works on `detour` and the writer on `main`. Merging either way must give the same files. */
async function merged(writer: Writer, onDetour: Step, onMain: Step) {
  const editor = await writer.as('editor');
  await editor.grove.switch('detour', { create: true });
  await onDetour(editor);
  await editor.grove.switch('main');
  await onMain(writer);
  await writer.grove.branch('before');
  const contents = async () => (await writer.grove.files()).map(({ path }) => [path, writer.read(path)]);

  await writer.grove.switch('detour');
  await writer.grove.switch('mirror', { create: true });
  await writer.grove.merge('before');
  const mirrored = await contents();
  await writer.grove.switch('main');
  const outcome = await writer.grove.merge('detour');
  expect(await contents()).toEqual(mirrored);
  expect((await writer.grove.merge('detour')).change).toBeNull();
  expect(await writer.grove.status()).toMatchObject({ changed: [], outdated: [] });
  return outcome;
}

const types =
  (path: string, old: string, text: string): Step =>
  (writer) =>
    writer.type(path, old, text);

async function conflicted() {
  const writer = await article();
  await merged(writer, types('a.md', 'dawn', 'noon'), types('a.md', 'dawn', 'dusk'));
  return writer;
}

describe('a branch', () => {
  test('keeps the unsaved edits and new files that were made on it', async () => {
    const writer = await article();
    await writer.grove.switch('detour', { create: true });
    writer.type('a.md', 'dawn', 'noon');
    writer.write({ 'sub/new.md': doc('New.') });
    await writer.grove.switch('main');
    expect([writer.read('main.md').includes('dawn'), writer.has('sub')]).toEqual([true, false]);
    expect((await writer.grove.build({ at: 'detour' })).text).toContain('noon');
    expect((await writer.grove.diff('main', 'detour')).map(({ status }) => status)).toEqual(['changed', 'added']);
    await writer.grove.switch('detour');
    expect(writer.read('sub/new.md')).toContain('New.');
  });

  test('that is archived stays in the log, where concurrent attempts are marked', async () => {
    const writer = await article();
    await writer.grove.switch('detour', { create: true });
    await writer.revise('a.md', 'dawn', 'noon', 'only on the detour');
    await writer.grove.switch('main');
    await writer.revise('a.md', 'dawn', 'dusk');
    await writer.grove.archive('detour');
    expect(await writer.grove.branches()).toMatchObject([{ name: 'main', current: true }]);
    const [dusk, noon, dawn] = await writer.grove.log('a.md');
    expect(noon).toMatchObject({ branch: 'detour', status: 'superseded', concurrent: dusk.id });
    expect([dusk.concurrent, dawn.concurrent]).toEqual([noon.id, null]);
    expect(writer.read('a.md')).not.toContain('only on the detour');
    await writer.grove.accept(noon.id);
    expect(writer.read('main.md')).toContain('noon');
  });

  test.each(['-x', 'a b', 'a..b', 'HEAD', 'grove-history', 'a/', 'x.lock', '', 'main', 'MAIN', 'main/sub'])(
    'cannot be called %j',
    async (name) => {
      await expect((await project()).grove.branch(name)).rejects.toMatchObject({
        code: expect.stringMatching(/branch/),
      });
    },
  );

  test('never overwrites an ignored file that is in the way', async () => {
    const writer = await project();
    await writer.grove.switch('detour', { create: true });
    writer.write({ 'local.txt': 'tracked' });
    await writer.grove.switch('main');
    writer.write({ 'local.txt': 'mine alone', '.gitignore': 'local.txt' });
    await writer.grove.switch('detour');
    expect(writer.codes).toEqual(['not-written']);
    expect((await writer.grove.save()).change).toBeNull();
    await writer.grove.switch('main');
    expect(writer.read('local.txt')).toBe('mine alone');
  });
});

describe('a merge', () => {
  test('joins edits to different sentences, and to the notes, and both logs', async () => {
    const writer = await article();
    const both =
      (old: string, text: string, note: string): Step =>
      async (someone) => {
        someone.type('a.md', 'Notes.', `Notes.\n\n${note}`);
        await someone.revise('a.md', old, text, `because ${text}`);
      };
    expect((await merged(writer, both('dawn', 'noon', 'Tide.'), both('rained', 'snowed', 'Wind.'))).conflicts).toEqual(
      [],
    );
    expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Nobody waved. It snowed.\n');
    for (const word of ['Tide.', 'Wind.', 'because noon', 'because snowed'])
      expect(writer.read('a.md')).toContain(word);
  });

  test('keeps sections that both sides added or moved, each once', async () => {
    const writer = await article();
    const moves: Step = async (someone) => {
      someone.write({ 'c.md': doc('Sea.'), 'main.md': root('b.md', 'a.md', 'c.md') });
    };
    await merged(writer, moves, (someone) => someone.grove.create('d.md', { parent: 'main.md' }));
    expect((await writer.grove.document('main.md')).embeds.sort()).toEqual(['a.md', 'b.md', 'c.md', 'd.md']);
    expect(await writer.grove.conflicts()).toEqual([]);
  });

  test('applies a rename, an edit and a new embed of the old name', async () => {
    const writer = await article();
    await merged(
      writer,
      (editor) => editor.grove.move('a.md', 'part/a.md'),
      () => writer.type('a.md', 'dawn', 'dusk') ?? writer.write({ 'c.md': doc('C.', embed('a.md')) }),
    );
    expect(writer.read('c.md')).toMatch(/part\/a\.md[\s\S]*dusk/);
    expect(writer.has('a.md')).toBe(false);
  });

  test('flags two renames, until one name is taken', async () => {
    const writer = await article();
    const { conflicts } = await merged(
      writer,
      (editor) => editor.grove.move('b.md', 'x.md'),
      () => writer.grove.move('b.md', 'y.md'),
    );
    const other = conflicts[0] === 'x.md' ? ['writer', 'y.md'] : ['editor', 'x.md'];
    expect((await writer.grove.resolve(conflicts[0], { take: other[0] })).conflicts).toEqual([]);
    expect(writer.read('main.md')).toContain(other[1]);
  });

  test('lets an edit beat a delete, with a flag', async () => {
    const writer = await article();
    await merged(writer, (editor) => editor.remove('b.md'), types('b.md', 'Bee.', 'Wasp.'));
    expect(await writer.grove.conflicts()).toMatchObject([
      { path: 'b.md', kind: 'deleted', sides: [{ author: 'editor', text: 'deleted the file' }, { author: 'writer' }] },
    ]);
    expect((await writer.grove.log('b.md')).map(({ conflicted }) => conflicted)).toEqual([true, undefined]);
    await writer.grove.resolve('b.md', { take: 'detour' });
    expect(writer.has('b.md')).toBe(false);
    expect(await writer.texts('b.md')).toContain('Wasp.\n');
  });

  test.each([
    ['documents', 'new.md', doc('Mine.'), doc('Yours.')],
    ['plain files', 'new.md', 'Mine.\n', 'Yours.\n'],
    ['edits of an image', 'p.png', 'Mine.', 'Yours.'],
  ])('keeps two %s at one path side by side, flagged', async (_, path, mine, yours) => {
    const writer = await project({ 'p.png': 'Old.' });
    const { conflicts } = await merged(
      writer,
      (editor) => editor.write({ [path]: yours }),
      () => writer.write({ [path]: mine }),
    );
    expect(conflicts).toHaveLength(2);
    expect(conflicts.map(writer.read).join()).toMatch(/Mine[\s\S]*Yours|Yours[\s\S]*Mine/);
    expect((await writer.grove.resolve(path, { take: 'editor' })).conflicts).toEqual([]);
    expect(conflicts.filter(writer.has)).toEqual([path]);
    expect(writer.read(path)).toContain('Yours.');
  });

  test('takes the same new file on both sides for one', async () => {
    const writer = await article();
    const adds: Step = (someone) => someone.write({ 'new.md': doc('Same.') });
    expect((await merged(writer, adds, adds)).conflicts).toEqual([]);
  });

  test('keeps a file where the other side made a folder', async () => {
    const writer = await project();
    await merged(
      writer,
      (editor) => editor.write({ 'x/a.md': 'In a folder.' }),
      () => writer.write({ x: 'A file.' }),
    );
    expect([writer.read('x/a.md'), writer.read('x-writer')]).toEqual(['In a folder.', 'A file.']);
  });

  test('joins an edit with a side that is half typed, or that gained an output block', async () => {
    const writer = await project({ 'a.md': doc('One.\n\nMiddle.\n\nTwo.'), 'p.md': 'First.\n\nMiddle.\n\nLast.\n' });
    await merged(
      writer,
      (editor) => editor.type('a.md', '</output>', 'typing') ?? editor.grove.create('p.md'),
      () => writer.type('a.md', 'One.', 'Uno.') ?? writer.type('p.md', 'Middle.', 'Centre.'),
    );
    expect(writer.read('a.md')).toMatch(/Uno[\s\S]*typing/);
    expect(await writer.grove.show('p.md')).toBe('First.\n\nCentre.\n\nLast.\n');
  });

  test('of one file leaves the rest for a later merge, which sees only what is new', async () => {
    const writer = await article();
    await writer.grove.switch('detour', { create: true });
    writer.type('a.md', 'dawn', 'noon');
    writer.type('b.md', 'Bee.', 'Wasp.');
    await writer.grove.switch('main');
    await writer.grove.merge('detour', { only: ['a.md'] });
    expect((await writer.grove.build()).text).toMatch(/noon[\s\S]*Bee\./);
    await writer.revise('a.md', 'noon', 'midday');
    expect((await writer.grove.merge('detour')).conflicts).toEqual([]);
    expect((await writer.grove.build()).text).toMatch(/midday[\s\S]*Wasp\./);
  });

  test('works over several merge bases, with or without a conflict in them', async () => {
    for (const rival of ['Nobody', 'dawn']) {
      const writer = await article();
      await merged(writer, types('a.md', 'dawn', 'noon'), types('a.md', rival, 'Something'));
      await writer.revise('b.md', 'Bee.', 'Wasp.');
      await writer.grove.switch('mirror');
      await writer.revise('a.md', 'Notes.', 'More notes.');
      const before = await writer.grove.conflicts();
      await writer.grove.merge('main');
      expect(await writer.grove.conflicts()).toEqual(before);
      expect(writer.read('a.md') + writer.read('b.md')).toMatch(/More notes[\s\S]*Wasp/);
    }
  });
});

describe('a conflict', () => {
  test('shows the base and who did what, once, and stops only the build', async () => {
    const writer = await conflicted();
    expect(writer.read('a.md')).toMatch(
      /<{7} editor on detour\n.*noon.*\n\|{7} base\n.*dawn.*\n={7}\n.*dusk.*\n>{7} writer on main/,
    );
    expect(writer.read('main.md')).not.toContain('<<<');
    expect((await writer.grove.tree())[0].embeds[0].flags).toEqual(['conflict']);
    await expect(writer.grove.build()).rejects.toMatchObject({ code: 'conflict', path: 'a.md' });
    expect((await writer.revise('a.md', 'Notes.', 'More notes.')).conflicts).toEqual(['a.md']);
  });

  test.each([
    ['editor', /^[^<]*noon[^k]*$/],
    ['main', /dusk/],
    ['base', /dawn/],
    ['both', /noon[\s\S]*dusk/],
    [{ text: 'Neither.' }, /^Neither\./],
  ])('is settled by taking %j, and both sides stay in the log', async (take, expected) => {
    const writer = await conflicted();
    expect((await writer.grove.resolve('a.md', { take })).conflicts).toEqual([]);
    expect(await writer.grove.show('a.md')).toMatch(expected);
    expect((await writer.texts('a.md')).join()).toMatch(/dusk[\s\S]*noon/);
    expect((await writer.grove.log('a.md', { status: 'current' })).length).toBe(1);
  });

  test('is settled by editing the markers away', async () => {
    const writer = await conflicted();
    await expect(writer.grove.resolve('a.md')).rejects.toThrow(/--take with one of: detour, main, base, both/);
    writer.write({ 'a.md': writer.read('a.md').replace(/<{7}[\s\S]*>{7}.*\n/, 'At last.\n') });
    expect((await writer.grove.resolve('a.md')).conflicts).toEqual([]);
    expect(await writer.grove.show('a.md')).toMatch(/^At last\./);
  });

  test('keeps words that were typed into the side that is not taken', async () => {
    const writer = await conflicted();
    await writer.revise('a.md', 'dusk', 'velvet dusk');
    await writer.grove.resolve('a.md', { take: 'editor' });
    expect((await writer.texts('a.md')).join()).toContain('velvet');
  });

  test('never nests when a third side is merged over it', async () => {
    const writer = await conflicted();
    const critic = await writer.as('critic');
    await critic.grove.branch('third', { at: (await writer.grove.changes()).at(-1)!.id });
    await critic.grove.switch('third');
    await critic.revise('a.md', 'dawn', 'midnight');
    await critic.grove.switch('main');
    await writer.grove.merge('third');
    expect(writer.read('a.md').match(/<{7}/g)).toHaveLength(1);
    expect((await writer.grove.conflicts())[0].sides.map(({ author }) => author)).toEqual([
      'critic',
      'editor',
      'writer',
    ]);
  });

  test('in notes, front matter or a plain file survives being read back', async () => {
    const writer = await project({
      'a.md': `---\ntitle: Old\n---\n${doc('A.', 'Old notes.')}`,
      'p.md': `Old text.\n\n${embed('a.md')}\n`,
    });
    const rewords =
      (word: string): Step =>
      (someone) => {
        for (const path of ['a.md', 'a.md', 'p.md']) someone.type(path, 'Old', word);
      };
    await merged(writer, rewords('Red'), rewords('Blue'));
    const conflicts = await writer.grove.conflicts();
    expect(conflicts.map(({ block }) => block)).toEqual(['head', 'input', 'text']);
    writer.write({ 'p.md': `${writer.read('p.md')}\nMore.\n` });
    await writer.revise('a.md', 'A.', 'Aye.');
    expect(await writer.grove.conflicts()).toEqual(conflicts);
    await writer.grove.resolve('a.md', { take: 'editor', index: 1 });
    await writer.grove.resolve('a.md', { take: 'writer' });
    expect(writer.read('a.md')).toMatch(/title: Blue\n---[\s\S]*Aye[\s\S]*Red notes\./);
  });
});
