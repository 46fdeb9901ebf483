import { describe, expect, test } from 'vitest';
import { nameFor } from '../../src/places/section-names.js';
import { filesIn } from '../git/writers.js';
import { doc, embed, filesHolding, project, root, scratch } from '../support/project.js';
import { built, MOON, NOTES, SHAPES, SUN, TEXT } from './essay.js';

const on = (passage: string, path = 'essay.md') => ({ path, passage });

describe.each(Object.entries(SHAPES))('%s', (_, essay) => {
  test('becomes a tree with the same article, and is undone, redone and joined', async () => {
    const writer = await project({ 'essay.md': essay });
    const [files, article] = [filesIn(writer.folder), await built(writer)];
    const { created } = await writer.grove.splitByHeadings('essay.md', 2);
    expect(created.sort()).toEqual(['coasts.md', 'moon.md', 'sun.md']);
    expect([await built(writer), await writer.grove.show('sun.md')]).toEqual([article, `## Sun\n\n${SUN}\n`]);
    expect((await writer.grove.save()).change).toBeNull();
    const tree = filesIn(writer.folder);
    await writer.grove.undo();
    expect(filesIn(writer.folder)).toEqual(files);
    await writer.grove.redo();
    expect(filesIn(writer.folder)).toEqual(tree);
    await writer.grove.join('essay.md');
    expect(filesIn(writer.folder)).toEqual(files);
    await writer.grove.undo();
    expect(filesIn(writer.folder)).toEqual(tree);
  });

  test('hands its pins, comments, tray and proposals to its sections, and takes them back', async () => {
    const writer = await project({ 'essay.md': essay });
    const { grove } = writer;
    await grove.pin('essay.md', 'much farther', { phrase: true });
    await grove.comment(on('the far side'), 'which?');
    await grove.keep('essay.md', 'slack water');
    const text = `${TEXT.replace('pulls', 'tugs').replace('sixteen', 'fifteen')}\n`;
    await (await writer.as('editor')).grove.propose('essay.md', text, { model: 'm', why: 'plainer' });
    await grove.splitByHeadings('essay.md', 2);

    expect(await grove.comments()).toMatchObject([{ path: 'moon.md', quote: 'the far side' }]);
    expect(await grove.tray('sun.md')).toMatchObject([{ text: 'slack water' }]);
    const waiting = await grove.proposals();
    expect(waiting.map(({ path }) => path).sort()).toEqual(['coasts.md', 'moon.md']);
    expect(waiting[0]).toMatchObject({ author: 'editor', model: 'm', reasons: [{ text: 'plainer' }] });
    const dropping = await grove.propose('sun.md', '## Sun\n\nIt helps.');
    expect(dropping.dropped).toEqual(['much farther']);
    await grove.reject(dropping.id, { why: 'thin' });
    await grove.accept(waiting.find(({ path }) => path === 'moon.md')!.id);

    const pin = await grove.pin('sun.md', 'no numbers');
    await grove.keep('sun.md', 'neap');
    await grove.comment(on(SUN, 'sun.md'), 'how much?');
    for (const path of ['moon.md', 'coasts.md', 'sun.md']) await grove.join(path);
    expect((await grove.comments()).map(({ path, quote }) => `${path} ${quote}`)).toEqual([
      'essay.md the far side',
      `essay.md ${SUN}`,
    ]);
    expect((await grove.tray('essay.md')).map(({ text }) => text)).toEqual(['slack water', 'neap']);
    expect(await grove.pins('essay.md')).toMatchObject([{ text: 'much farther' }, { text: 'no numbers' }]);
    await grove.unpin(pin.id);
    expect(await grove.pins('essay.md')).toHaveLength(1);
    const [last, ...others] = await grove.proposals();
    await grove.accept(last.id);
    expect([await built(writer), others]).toEqual([text, []]);
  });

  test('carries only the hunks that still wait', async () => {
    const { grove } = await project({ 'essay.md': essay });
    const text = TEXT.replace('pulls', 'tugs').replace('helps', 'hinders').replace('sixteen', 'fifteen');
    const { id } = await grove.propose('essay.md', text);
    await grove.accept(id, { hunks: [1] });
    await grove.reject(id, { hunks: [2], why: 'false' });
    await grove.splitByHeadings('essay.md', 2);
    expect(await grove.proposals()).toMatchObject([{ path: 'coasts.md', hunks: [{}] }]);
    await grove.undo();
    expect(await grove.proposals()).toMatchObject([{ id, hunks: [{ n: 3 }] }]);
  });

  test('keeps the past of each paragraph', async () => {
    const writer = await project({ 'essay.md': essay });
    await (await writer.as('editor')).revise('essay.md', 'pulls on', 'tugs gently at');
    const { grove } = await writer.as('splitter');
    const credits = async (path: string) => {
      const runs = (await grove.blame(path)).filter(({ text }) => /tugs|near side/.test(text));
      return runs.map(({ author }) => author);
    };
    const past = async (path: string) => (await grove.log(on('the near side of the Earth', path))).at(-1)!.author;
    await grove.split('essay.md#moon', 'moon.md');
    expect([await credits('moon.md'), await past('moon.md')]).toEqual([['editor', 'writer'], 'writer']);
    await grove.join('moon.md');
    expect([await credits('essay.md'), await past('essay.md')]).toEqual([['editor', 'writer'], 'writer']);
  });
});

describe('the article stays the same', () => {
  async function expectRoundTrip(
    files: Record<string, string>,
    split: (grove) => Promise<{ created: string[] }>,
    path = 'essay.md',
  ) {
    const writer = await project(files);
    const [before, article] = [filesIn(writer.folder), await built(writer, path)];
    const { created } = await split(writer.grove);
    expect(await built(writer, path)).toBe(article);
    expect((await writer.grove.save()).change).toBeNull();
    const after = filesIn(writer.folder);
    for (const made of created) await writer.grove.join(made);
    expect(filesIn(writer.folder)).toEqual(before);
    return after;
  }
  const byHeadings = (grove) => grove.splitByHeadings('essay.md', 2);

  test('with numbered footnotes and links that several sections use', async () => {
    const essay = `Intro.[^1] See [it][1].\n\n## A\n\nOne.[^1][^2] [This][1].\n\n[^2]: Second.\n\n## B\n\nTwo.[^2]\n\n[^1]: First.\n\n[1]: https://example.com\n`;
    const after = await expectRoundTrip({ 'essay.md': essay }, byHeadings);
    expect(after['b.md']).not.toContain('First.');
  });

  test('with two chapters that each have a first footnote', async () => {
    const chapter = (name: string) =>
      doc(`## ${name}\n\nIts text.[^1]\n\n## After ${name}\n\nMore.\n\n[^1]: Of ${name}.`);
    const files = { 'main.md': root('one.md', 'essay.md'), 'one.md': chapter('One'), 'essay.md': chapter('Two') };
    const both = async (grove) => ({
      created: [...(await grove.splitByHeadings('one.md', 2)).created, ...(await byHeadings(grove)).created],
    });
    await expectRoundTrip(files, both, 'main.md');
  });

  test.each([
    ['a section', `Intro.\n\n## A\n\n${embed('x.md')}\n\n## B\n\nOne.[^1]\n\n## C\n\nTwo.[^1]\n\n[^1]: Mine.\n`],
    ['the essay', `Intro.\n\n${embed('x.md')}\n\n## A\n\nOne.[^1]\n\n## B\n\nTwo.[^1]\n\n[^1]: Mine.\n\nEnd.\n`],
  ])('when a footnote is joined into %s, and the sections share one with its label', async (_, essay) => {
    const writer = await project({ 'essay.md': essay, 'x.md': doc('Yours.[^1]\n\n[^1]: Your note.') });
    await byHeadings(writer.grove);
    const page = async () => (await writer.grove.build({ file: 'essay.md', format: 'html' })).text;
    const article = await page();
    await writer.grove.join('x.md');
    expect(await page()).toBe(article);
    expect(writer.read('essay.md')).not.toContain('Yours.[^1]');
  });

  test('with links to headings that stand twice', async () => {
    const essay = `# T\n\n[a](#notes) [b](#notes-1) [c](#%E6%BD%AE)\n\n## Notes\n\n[d](#notes-1) [e](#t)\n\n## Notes\n\n[f](#notes) [g](#notes-1)\n\n## 潮\n\n[[#T]]\n`;
    const after = await expectRoundTrip({ 'essay.md': essay }, byHeadings);
    expect(after['notes-2.md']).toContain('[f](notes.md#notes) [g](#notes)');
    expect(after['潮.md']).toContain('[[essay#T|T]]');
  });

  test('with links and embeds from other files to its parts', async () => {
    const files = {
      'main.md': `[Go](./essay.md#sun), [[essay#Moon]]\n\n${root('essay.md', 'essay.md#coasts')}`,
      'essay.md': SHAPES['a document'],
      'other.md': '[Go](essay.md#sun)\n',
    };
    const writer = await project(files);
    const article = await built(writer, 'main.md');
    await byHeadings(writer.grove);
    expect([await built(writer, 'main.md'), writer.read('other.md')]).toEqual([article, files['other.md']]);
    expect((await writer.grove.status()).problems).toEqual([]);
  });

  test('with front matter, CRLF, and images from another folder', async () => {
    const essay = '---\ntitle: Tides\n---\n\n## A\n\n![map](img/map.png) `![code](img/map.png)`\n\nEnd.\n';
    const files = { 'essay.md': essay.replaceAll('\n', '\r\n'), 'img/map.png': 'png' };
    const after = await expectRoundTrip(files, (grove) => grove.splitByHeadings('essay.md', 2, { into: 'parts' }));
    expect(after['parts/a.md']).toContain('![map](../img/map.png) `![code](img/map.png)`\r\n');
  });

  test.each([
    ['a sentence', 'One. Two words. Three.\n', on('Two words.')],
    ['an item of a list', '- one\n- two,\n  wrapped\n- three\n', 'essay.md:2'],
    ['a quoted paragraph', '> One\n> line.\n>\n> Two.\n', 'essay.md:1'],
    ['a whole list', 'Text.\n\n1. one\n2. two\n\nEnd.\n', 'essay.md:3-4'],
    ['indented code', 'Text.\n\n    code\n    more\n\nEnd.', 'essay.md:3'],
    ['code that shows tags', 'Text.\n\n```\n</output>\n</embed>\n```\n', 'essay.md:4'],
  ])('for %s', async (_, essay, place) => {
    await expectRoundTrip({ 'essay.md': essay }, (grove) => grove.split(place, 'part.md'));
  });

  test('for a root whose sections hold embeds', async () => {
    const files = { 'essay.md': `## A\n\nText.\n\n${embed('x.md')}\n\n## B\n\nMore.\n`, 'x.md': doc('Inside.', NOTES) };
    await expectRoundTrip(files, (grove) => grove.splitByHeadings('essay.md', 2, { into: 'parts' }));
  });

  test('for a main.md with an output and embeds', async () => {
    const files = { 'main.md': doc(TEXT, `Below.\n\n${embed('x.md')}`), 'x.md': doc('Inside.') };
    await expectRoundTrip(files, (grove) => grove.split('main.md#sun', 'sun.md'), 'main.md');
  });

  test('when the last section of an embedded root is joined', async () => {
    const writer = await project({
      'main.md': root('part.md'),
      'part.md': root('x.md'),
      'x.md': doc('Inside.', NOTES),
    });
    await writer.grove.join('x.md');
    expect(await built(writer, 'main.md')).toBe('Inside.\n');
    expect(await writer.grove.document('part.md')).toMatchObject({ output: 'Inside.\n', input: `${NOTES}\n` });
  });

  test('when the last embed below the output of main.md is joined', async () => {
    const writer = await project({ 'main.md': doc('# Title', embed('x.md')), 'x.md': doc('Inside.', NOTES) });
    await writer.grove.join('x.md');
    expect(await built(writer, 'main.md')).toBe('# Title\n\nInside.\n');
    expect(writer.read('main.md')).toContain(NOTES);
  });

  test.each([
    ['mixed line ends', Buffer.from('# T\r\n\r\n## A\n\nOne.\r\nTwo.\n\n## B\r\n\r\nThree.\n')],
    ['UTF-16', Buffer.from('\ufeff# T\n\n## Café\n\nOne.\n', 'utf16le')],
    ['Windows-1252 and no last line end', Buffer.from('## Caf\xe9\n\n\x93One.\x94', 'latin1')],
    ['tight tags', Buffer.from('<Output>## A\n\nOne.\n</output>\nNotes.')],
  ])('and so do the bytes of a file with %s', async (_, bytes) => {
    const writer = await project({ 'essay.md': bytes });
    const before = writer.bytes('essay.md');
    await byHeadings(writer.grove);
    await writer.grove.join('essay.md');
    expect(writer.bytes('essay.md').toString('latin1')).toBe(before.toString('latin1'));
  });

  test.each([
    ['part of a list', '- one\n- two\n- three\n', 'essay.md:2-3', 'cannot-split'],
    ['words in a comment', 'Text.\n\n<!--\n\nHidden words.\n\n-->\n', on('Hidden words.'), 'cannot-split'],
    ['front matter', '---\ntitle: Tides\n---\n\nText.\n', 'essay.md:2', 'cannot-split'],
    ['notes', doc('Text.', NOTES), on(NOTES), 'in-notes'],
    ['a whole file', 'Text.\n', 'essay.md', 'usage'],
  ])('or the split is refused: %s', async (_, essay, place, code) => {
    const writer = await project({ 'essay.md': essay });
    const before = filesIn(writer.folder);
    await expect(writer.grove.split(place, 'part.md')).rejects.toMatchObject({ code });
    expect(filesIn(writer.folder)).toEqual(before);
  });
});

describe('what is private', () => {
  test('stays out of the build, however the notes are written, and comes back', async () => {
    const notes = `hush --> hush --\\> <!-- hush -->\n\n${embed('source.md')}\n\n\`\`\`\nhush`;
    const writer = await project({ 'essay.md': `hush above\n\n${doc(TEXT, notes)}`, 'source.md': doc('hush') });
    const before = writer.read('essay.md');
    await writer.grove.splitByHeadings('essay.md', 2);
    expect(await built(writer)).toBe(`${TEXT}\n`);
    writer.type('essay.md', 'hush above', 'hush on top');
    writer.type('essay.md', 'hush --', 'quiet --');
    await writer.grove.join('essay.md');
    expect(writer.read('essay.md')).toBe(before.replace('hush above', 'hush on top').replace('hush --', 'quiet --'));
  });

  test('is kept when its document is joined, and a footnote stays on its own sentence', async () => {
    const writer = await project({
      'main.md': `Mine.[^1]\n\n[^1]: My note.\n\n${embed('parts/a.md')}\n`,
      'parts/a.md': `---\ntags: hush\n---\n${doc('Yours.[^1] ![](map.png)\n\n[^1]: Your note.', NOTES)}`,
    });
    const article = await built(writer, 'main.md');
    await writer.grove.join('parts/a.md');
    expect(await built(writer, 'main.md')).toBe(article);
    expect(writer.read('main.md')).toContain(`<!-- notes\n---\ntags: hush\n---\n\n${NOTES}\n-->`);
  });

  test('does not become an article of an export by a split, or by a join of the only root', async () => {
    const writer = await project({
      'book.md': root('a.md'),
      'a.md': doc('Public.'),
      'diary.md': '## Day\n\nhush\n',
      'research.md': doc('## Lead\n\nhush'),
    });
    for (const path of ['diary.md', 'research.md']) await writer.grove.splitByHeadings(path, 2);
    await writer.grove.join('a.md');
    const folder = scratch();
    await writer.grove.export(folder, { outputs: true });
    expect([filesHolding('Public.', folder).length, filesHolding('hush', folder)]).toEqual([1, []]);
  });

  test('is said to remain in the essay when a section is erased', async () => {
    const { grove } = await project({ 'essay.md': `${TEXT}\n` });
    await grove.split('essay.md#moon', 'moon.md');
    expect((await grove.erase({ file: 'moon.md' })).remains).toEqual([expect.stringContaining('essay.md')]);
  });
});

test('a join fills every embed as it was fitted, and leads links to the text', async () => {
  const writer = await project({
    'main.md': '[See](a.md)\n\n<embed [src](./a.md) shift="1"></embed>\n\n> <embed [src](./a.md#b)></embed>\n',
    'a.md': doc(`# A\n\n${MOON}\n\n## B\n\n${SUN}`),
    'loose.md': doc('Alone.'),
  });
  await writer.grove.join('a.md');
  expect(writer.read('main.md')).toBe(`[See](#a)\n\n## A\n\n${MOON}\n\n### B\n\n${SUN}\n\n> ## B\n>\n> ${SUN}\n`);
  await expect(writer.grove.join('loose.md')).rejects.toMatchObject({ code: 'cannot-join' });
});

test('rm takes a file out with its embeds, names the links that are left, and is undone', async () => {
  const writer = await project({
    'main.md': `# T\n\n${root('a.md', 'b.md')}\n- one\n- ${embed('a.md')}\n- three\n\n![[a]]\n`,
    'a.md': doc('Aside.', NOTES),
    'b.md': doc('See [the aside](a.md).', embed('a.md')),
  });
  const before = filesIn(writer.folder);
  expect((await writer.grove.remove('a.md')).removed).toEqual(['a.md']);
  expect(await built(writer, 'main.md')).toBe('# T\n\nSee [the aside](a.md).\n\n- one\n- three\n');
  expect(writer.warnings).toMatchObject([{ code: 'broken-link', path: 'b.md' }]);
  expect([writer.read('b.md').includes('<embed'), await writer.texts('a.md')]).toEqual([false, ['Aside.\n']]);
  await writer.grove.undo();
  expect(filesIn(writer.folder)).toEqual(before);
});

test.each([
  ["What's *new* in `v2.0`? {#news}", 'whats-new-in-v2-0'],
  ['潮汐と月', '潮汐と月'],
  ['../../.git', 'git'],
  ['CON', 'con-2'],
  ['!!!', 'section'],
  ['Plans %%hush%%', 'plans'],
  ['word '.repeat(30), Array(9).fill('word').join('-')],
])('the heading %s names the file %s', (heading, name) => {
  expect(nameFor(heading, () => false)).toBe(name);
});
