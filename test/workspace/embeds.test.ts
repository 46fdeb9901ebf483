import { format } from 'prettier';
import { describe, expect, test } from 'vitest';
import { doc, embed, project, root } from '../support/project.js';

const article = (text = 'The ferry left at dawn. Nobody waved.') =>
  project({ 'a.md': doc(text), 'b.md': doc('Bee.'), 'main.md': root('a.md', 'b.md') });

describe('an embed', () => {
  test('follows its source, in one revision however many parents there are', async () => {
    const writer = await project({ 'a.md': doc('One.'), 'main.md': root('a.md'), 'other.md': root('a.md') });
    const saved = await writer.revise('a.md', 'One.', 'Two.');
    expect(saved).toMatchObject({ changed: ['a.md'], written: ['main.md', 'other.md'] });
    expect(writer.read('other.md')).toContain('\n\nTwo.\n\n</embed>');
    expect(await writer.grove.log('main.md')).toHaveLength(1);
  });

  test.each(['./my notes/a b.md', 'my%20notes/a%20b.md', '.\\my notes\\a b.md', '<my notes/a b.md>'])(
    'spelled %s is filled in, and stable',
    async (src) => {
      const writer = await project({ 'my notes/a b.md': doc('One.'), 'main.md': `<embed [src](${src})></embed>\n` });
      expect(writer.read('main.md').replace(/ id="\w+"/, '')).toBe(`<embed [src](${src})>\n\nOne.\n\n</embed>\n`);
      expect((await writer.grove.save()).written).toEqual([]);
    },
  );

  test('written tight stays tight', async () => {
    const writer = await project({
      'a.md': '<output>\nOne.\n</output>\n',
      'main.md': '<embed [src](a.md)>\nOne.\n</embed>\n',
    });
    await writer.revise('main.md', 'One.', 'Two.');
    expect(writer.read('a.md')).toContain('<output>\nTwo.\n</output>');
    await writer.revise('a.md', 'Two.', 'Three.');
    expect(writer.read('main.md')).toContain('">\nThree.\n</embed>');
  });

  test('in NFC finds a file in NFD, and writes to it under its own name', async () => {
    const [nfc, nfd] = ['café.md', 'café.md'.normalize('NFD')];
    const writer = await project({ [nfd]: doc('One.'), 'main.md': root(nfc) });
    await writer.revise('main.md', 'One.', 'Two.');
    expect(writer.read(nfd)).toContain('Two.');
    expect(await writer.texts(nfd)).toEqual(['Two.\n', 'One.\n']);
    expect(await writer.grove.files()).toHaveLength(2);
  });

  test('in a ring ends', async () => {
    const writer = await project({ 'a.md': doc('A.', embed('b.md')), 'b.md': doc('B.', embed('a.md')) });
    const [top] = await writer.grove.tree();
    expect(top.embeds[0].embeds[0]).toMatchObject({ path: 'a.md', flags: ['repeated'], embeds: [] });
  });

  test('whose file is gone keeps its body, is a problem, and stops the build', async () => {
    const writer = await article();
    const before = writer.read('main.md');
    writer.remove('b.md');
    await writer.grove.save();
    expect(writer.read('main.md')).toBe(before);
    expect((await writer.grove.status()).problems).toMatchObject([{ path: 'main.md', line: 7 }]);
    await expect(writer.grove.build()).rejects.toMatchObject({ code: 'broken-embed', line: 7 });
    await writer.revise('a.md', 'dawn', 'noon');
    expect(writer.read('main.md')).toContain('Bee.');
  });

  test('names the last path of a file that moved before it went', async () => {
    const writer = await article();
    await writer.grove.move('b.md', 'x/c.md');
    writer.remove('x');
    await writer.grove.save();
    expect(writer.read('main.md')).toContain('./x/c.md');
    expect((await writer.grove.status()).problems[0].message).toContain('x/c.md');
  });

  test('keeps what is typed in it while its file is gone, and hands that over when the file is back', async () => {
    const writer = await article();
    const file = writer.read('b.md');
    writer.remove('b.md');
    await writer.grove.save();
    await writer.revise('main.md', 'Bee.', 'Bee, typed meanwhile.');
    expect(writer.read('main.md')).toContain('typed meanwhile');
    writer.write({ 'b.md': file });
    await writer.grove.save();
    expect(await writer.grove.proposals()).toMatchObject([{ path: 'b.md', text: 'Bee, typed meanwhile.\n' }]);
    expect(writer.read('main.md')).toContain('\nBee.\n');
  });

  test('whose path was just changed gets the new id, and the other way round', async () => {
    const writer = await project({ 'a.md': doc('A.'), 'b.md': doc('B.'), 'main.md': root('a.md') });
    const idOf = (path: string) => /id[:=] ?"(\w+)"/.exec(writer.read(path))![1];
    await writer.revise('main.md', './a.md', './b.md');
    expect(writer.read('main.md')).toBe(`<embed [src](./b.md) id="${idOf('b.md')}">\n\nB.\n\n</embed>\n`);
    await writer.revise('main.md', idOf('b.md'), idOf('a.md'));
    expect(writer.read('main.md')).toBe(`<embed [src](./a.md) id="${idOf('a.md')}">\n\nA.\n\n</embed>\n`);
    expect([await writer.texts('a.md'), await writer.texts('b.md')]).toEqual([['A.\n'], ['B.\n']]);
  });

  test('pointed at a file that is yet to be written keeps the path as typed', async () => {
    const writer = await article();
    await writer.revise('main.md', './b.md', './c.md');
    expect(writer.read('main.md')).toContain('./c.md');
    writer.write({ 'c.md': doc('Sea.') });
    await writer.grove.save();
    expect((await writer.grove.build()).text).toContain('Sea.');
    expect(await writer.grove.proposals()).toEqual([]);
  });

  test('of a root builds that root in turn', async () => {
    const writer = await project({
      'a.md': doc('A.'),
      'one.md': `## One\n\n${root('a.md')}`,
      'main.md': root('one.md'),
    });
    writer.rename('one.md', 'parts/one.md');
    await writer.grove.save();
    expect((await writer.grove.build()).text).toBe('## One\n\nA.\n');
  });
});

describe('an edit inside an embed', () => {
  test('flows back to the source', async () => {
    const writer = await article();
    expect((await writer.revise('main.md', 'dawn', 'noon', 'later')).changed).toEqual(['a.md']);
    expect(writer.read('a.md')).toContain('left at noon');
    expect((await writer.grove.log('a.md'))[0].reasons[0].text).toBe('later');
  });

  test('merges with an edit of the source', async () => {
    const writer = await article();
    writer.type('a.md', 'Nobody', 'Everyone');
    await writer.revise('main.md', 'dawn', 'noon');
    expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Everyone waved.\n');
    expect(writer.read('main.md')).toContain('noon. Everyone');
  });

  test('that collides is kept beside the other, flagged once, in the source', async () => {
    const writer = await article();
    writer.type('a.md', 'dawn', 'dusk');
    expect((await writer.revise('main.md', 'dawn', 'noon')).conflicts).toEqual(['a.md']);
    expect(writer.read('a.md')).toMatch(/<{7} writer on a\.md\n.*dusk[\s\S]*noon.*\n>{7} writer on main\.md/);
    expect(writer.read('main.md')).not.toContain('<<<');
    await writer.grove.resolve('a.md', { take: 'main.md' });
    expect(await writer.grove.show('a.md')).toContain('noon');
    expect((await writer.texts('a.md')).join()).toContain('dusk');
  });

  test('that empties it is no deletion', async () => {
    const writer = await article();
    expect((await writer.revise('main.md', 'Bee.', '')).change).toBeNull();
    expect(writer.read('main.md')).toContain('Bee.');
  });

  test('at a first save is a proposal, and the source stands', async () => {
    const writer = await project({ 'a.md': doc('Source.'), 'main.md': embed('a.md', 'Copy.') });
    expect(await writer.grove.log('a.md', { text: true })).toMatchObject([
      { text: 'Copy.\n', status: 'proposed', origin: 'unknown' },
      { text: 'Source.\n', status: 'current' },
    ]);
  });

  test("keeps the child's own links", async () => {
    const writer = await project({ 'sub/a.md': doc('See ![](p.png) and [d](./b.md).'), 'main.md': root('sub/a.md') });
    expect(writer.read('main.md')).toContain('![](sub/p.png) and [d](sub/b.md)');
    await writer.revise('main.md', 'See', 'Try [c](c.md),');
    expect(await writer.grove.show('sub/a.md')).toBe('Try [c](../c.md), ![](p.png) and [d](./b.md).\n');
  });

  test('that replaces the latest addition is an edit, though it is nearer to an older revision', async () => {
    const writer = await article('Start.');
    await writer.revise('a.md', 'Start.', 'Start. Then four more words.');
    await writer.revise('main.md', 'Then four more words.', 'End.');
    expect(await writer.grove.show('a.md')).toBe('Start. End.\n');
  });

  test('that takes back what was just typed there is an edit, not an old buffer', async () => {
    const writer = await article('Start.');
    await writer.revise('main.md', 'Start.', 'Start. Oops.');
    await writer.revise('main.md', ' Oops.', '');
    expect([await writer.grove.show('a.md'), writer.codes]).toEqual(['Start.\n', []]);
  });

  test('reaches a second embed of the same source, which does not undo it', async () => {
    const writer = await project({ 'a.md': doc('One. Two. Three.'), 'main.md': root('a.md', 'a.md') });
    const buffer = writer.read('main.md');
    for (const text of [buffer.replace('One', 'First'), buffer.replace('One', 'First').replace('Three', 'Third')]) {
      writer.write({ 'main.md': text });
      await writer.grove.save();
    }
    expect((await writer.grove.build()).text).toBe('First. Two. Third.\n\nFirst. Two. Third.\n');
  });

  test('is not read into an embed that was pasted from another folder', async () => {
    const writer = await project({ 'sub/a.md': doc('See ![](p.png).'), 'main.md': root('sub/a.md') });
    writer.write({ 'sub/copy.md': writer.read('main.md') });
    await writer.grove.save();
    expect(await writer.texts('sub/a.md')).toEqual(['See ![](p.png).\n']);
    expect(writer.read('sub/copy.md')).toContain('![](p.png)');
  });
});

describe("an editor's old buffer", () => {
  test('is out of date, not an edit', async () => {
    const writer = await article();
    const buffer = writer.read('main.md');
    await writer.revise('a.md', 'dawn', 'noon');
    writer.write({ 'main.md': `# Title\n\n${buffer}` });
    await writer.grove.save();
    expect(writer.read('main.md')).toMatch(/^# Title[\s\S]*noon/);
    expect(await writer.grove.log('a.md')).toHaveLength(2);
    expect(writer.codes).toEqual(['old-embed']);
  });

  test('with edits in it is merged against the revision that it had, save after save', async () => {
    const writer = await article('The ferry left at dawn. Nobody waved. It rained.');
    const buffer = writer.read('main.md');
    await writer.revise('a.md', 'dawn', 'noon');
    writer.write({ 'main.md': buffer.replace('Nobody', 'Everyone') });
    await writer.grove.save();
    writer.write({ 'main.md': buffer.replace('Nobody', 'Everyone').replace('rained', 'snowed') });
    await writer.grove.save();
    expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Everyone waved. It snowed.\n');
  });

  test('with an edit that collides with a later one flags the two', async () => {
    const writer = await article();
    const buffer = writer.read('main.md');
    await writer.revise('a.md', 'dawn. Nobody waved', 'noon. Nobody cheered');
    writer.write({ 'main.md': buffer.replace('dawn', 'dusk') });
    expect((await writer.grove.save()).conflicts).toEqual(['a.md']);
    expect(writer.read('a.md')).toMatch(/at noon[\s\S]*at dusk\. Nobody cheered/);
  });

  test('is still known after the file has been rewritten many times', async () => {
    const writer = await article('Take 0 of the ferry. Nobody waved.');
    const buffer = writer.read('main.md');
    for (let take = 1; take <= 12; take++) await writer.revise('a.md', `Take ${take - 1}`, `Take ${take}`);
    writer.write({ 'main.md': buffer.replace('Nobody', 'Everyone') });
    await writer.grove.save();
    expect(await writer.grove.show('a.md')).toBe('Take 12 of the ferry. Everyone waved.\n');
  });

  test('of the source itself is saved as it is, with a warning', async () => {
    const writer = await article();
    const buffer = writer.read('a.md');
    await writer.revise('main.md', 'dawn', 'noon');
    writer.write({ 'a.md': buffer.replace('Nobody', 'Everyone') });
    await writer.grove.save();
    expect(writer.codes).toEqual(['old-buffer']);
    expect((await writer.texts('a.md')).slice(0, 2)).toEqual([
      'The ferry left at dawn. Everyone waved.\n',
      'The ferry left at noon. Nobody waved.\n',
    ]);
  });

  test('does not undo a move', async () => {
    const writer = await article();
    const buffer = writer.read('main.md');
    await writer.grove.move('b.md', 'c.md');
    writer.write({ 'main.md': buffer });
    await writer.grove.save();
    expect(writer.read('main.md')).toContain('./c.md');
  });

  test('from before the id was added keeps the history', async () => {
    const writer = await article('One.');
    writer.write({ 'a.md': doc('Two.') });
    await writer.grove.save();
    expect(await writer.texts('a.md')).toEqual(['Two.\n', 'One.\n']);
  });
});

test('the files stop changing after one more round of Prettier', async () => {
  const writer = await project({
    'a.md': '<output>\nSome *stress*.\n</output>\n',
    'b.md': doc('> A quote'),
    'c.md': doc('* one\n* two\n\n|a|b|\n|-|-|\n|1|2|'),
    'main.md': `${embed('a.md')}\n\n<embed [src](./b.md)>\n> A quote\n</embed>\n\n${embed('c.md')}\n`,
  });
  const { id } = await writer.grove.propose('c.md', '* *one*\n\n1. a\n1. b\n\n|a|b|\n|-|-|\n|1|2|', { why: 'a *try*' });
  const round = async () => {
    for (const { path } of await writer.grove.files()) {
      writer.write({ [path]: await format(writer.read(path), { parser: 'markdown' }) });
    }
    return writer.grove.save();
  };
  await round();
  await round();
  expect(await round()).toMatchObject({ change: null, written: [] });
  expect(await writer.grove.status()).toMatchObject({ conflicts: [], problems: [] });
  expect((await writer.grove.attempt(id)).reasons).toHaveLength(1);
  expect(await writer.grove.show('b.md')).toBe('> A quote\n');
});

describe('an output', () => {
  const chain = () =>
    project({
      'one.md': doc('Facts.'),
      'two.md': doc('Prose.', embed('one.md')),
      'main.md': doc('# Title', root('two.md')),
    });

  test('is stale once its source changes, until it is rewritten or accepted', async () => {
    const writer = await chain();
    const stale = async () => (await writer.grove.status()).stale;
    await writer.revise('one.md', 'Facts.', 'New facts.');
    expect(await stale()).toEqual(['two.md']);
    await writer.revise('two.md', '<embed', 'A note.\n\n<embed');
    expect((await writer.grove.tree('two.md'))[0].flags).toEqual(['stale']);
    await writer.revise('two.md', 'Prose.', 'New prose.');
    expect(await stale()).toEqual([]);
    await writer.revise('one.md', 'New', 'Newer');
    await writer.grove.accept((await writer.grove.log('two.md'))[0].id);
    expect(await stale()).toEqual([]);
  });
});
