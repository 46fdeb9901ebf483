import { describe, expect, test } from 'vitest';
import { Grove } from '../../src/index.js';
import { writeSetting } from '../../src/workspace/settings.js';
import { doc, project, root, scratch } from '../support/project.js';

const article = (text = 'The ferry left at dawn. Nobody waved.') =>
  project({ 'a.md': doc(text, 'Notes.'), 'main.md': root('a.md') });
const statuses = async (writer) => (await writer.grove.log('a.md')).map(({ status }) => status);

describe('a proposal', () => {
  test('leaves the output alone, and shows in the file with the reason it failed', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', '\r\nAll aboard!\r\n', { model: 'some-model' });
    expect(await statuses(writer)).toEqual(['proposed', 'current']);
    await (await writer.as('editor')).grove.reject(id, { why: 'too jolly' });
    await writer.grove.note(id, 'and too short');
    expect(writer.read('a.md')).toMatch(
      /Notes\.\n\n<attempts>\n\n\*\*rejected\*\* · \w{8} · writer, with some-model · .*Z · writer:2\n\n> All aboard!\n\nWhy \(editor\): too jolly\n\nWhy \(writer\): and too short\n\n<\/attempts>\n$/,
    );
    expect(await writer.grove.log('a.md', { status: 'rejected' })).toMatchObject([{ id, origin: 'model' }]);
    expect(writer.read('main.md')).not.toContain('aboard');
  });

  test('that is accepted keeps an edit made since it began', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'The ferry left at noon. Nobody waved.');
    writer.type('a.md', 'Nobody waved.', 'Everyone waved.');
    await writer.grove.accept(id);
    expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Everyone waved.\n');
    expect((await writer.grove.log('a.md'))[0]).toMatchObject({ status: 'current', origin: 'merge' });
  });

  test('that collides with such an edit keeps both, and a second accept takes it whole', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'The ferry left at noon. Nobody waved.');
    writer.type('a.md', 'dawn', 'dusk');
    await writer.grove.accept(id);
    expect((await writer.grove.conflicts())[0].sides.map(({ text }) => text).join()).toMatch(
      /noon[\s\S]*dusk|dusk[\s\S]*noon/,
    );
    expect(await writer.grove.accept(id)).toMatchObject({ status: 'current' });
    expect(await writer.grove.conflicts()).toEqual([]);
  });

  test('replaces its sibling outright', async () => {
    const writer = await article();
    const [one, two] = [await writer.grove.propose('a.md', 'One.'), await writer.grove.propose('a.md', 'Two.')];
    await writer.grove.accept(one.id);
    await writer.grove.accept(two.id);
    expect(await writer.grove.show('a.md')).toBe('Two.\n');
    expect(await statuses(writer)).toEqual(['current', 'superseded', 'superseded']);
  });

  test('replaces a sibling that was accepted and then rejected', async () => {
    const writer = await article();
    const [one, two] = [await writer.grove.propose('a.md', 'One.'), await writer.grove.propose('a.md', 'Two.')];
    await writer.grove.accept(one.id);
    await writer.grove.reject(one.id, { why: 'no' });
    await writer.grove.accept(two.id);
    expect(await writer.grove.show('a.md')).toBe('Two.\n');
  });

  test('replaces its sibling, but keeps what was typed over that', async () => {
    const writer = await article();
    const one = await writer.grove.propose('a.md', 'The ferry left at noon. Nobody waved.');
    const two = await writer.grove.propose('a.md', 'The ferry left at dusk. Nobody waved.');
    await writer.grove.accept(one.id);
    await writer.revise('a.md', 'Nobody', 'Everyone');
    await writer.grove.accept(two.id);
    expect(await writer.grove.show('a.md')).toBe('The ferry left at dusk. Everyone waved.\n');
  });

  test('keeps a later edit that was itself accepted', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'The ferry left at noon. Nobody waved.');
    await writer.revise('a.md', 'Nobody', 'Everyone');
    await writer.grove.accept((await writer.grove.log('a.md'))[0].id);
    await writer.grove.accept(id);
    expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Everyone waved.\n');
  });

  test("from another branch keeps this branch's edits", async () => {
    const writer = await article();
    await writer.grove.switch('detour', { create: true });
    const { id } = await writer.grove.propose('a.md', 'The ferry left at noon. Nobody waved.');
    await writer.grove.switch('main');
    await writer.revise('a.md', 'Nobody', 'Everyone');
    await writer.grove.accept(id);
    expect(await writer.grove.show('a.md')).toBe('The ferry left at noon. Everyone waved.\n');
  });

  test.each([
    ['merged', undefined],
    ['reworded', 'The ferry left at one. Nobody waved.'],
  ])('that was %s as it was accepted can still be rejected', async (_, text) => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'The ferry left at noon. Nobody waved.');
    await writer.revise('a.md', 'Nobody', 'Everyone');
    await writer.grove.accept(id, { text });
    await writer.grove.reject(id, { why: 'too late in the day' });
    expect(await writer.grove.show('a.md')).toBe('The ferry left at dawn. Everyone waved.\n');
  });

  test('can be accepted in the words of the writer', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'Nearly right.', { model: 'some-model' });
    await writer.grove.accept(id, { text: 'Quite right.' });
    expect((await writer.grove.log('a.md', { text: true }))[0]).toMatchObject({
      text: 'Quite right.\n',
      origin: 'hand',
      status: 'current',
    });
    expect(await writer.grove.proposals()).toEqual([]);
  });

  test('works for a file with no output block', async () => {
    const writer = await project({ 'a.md': 'Plain.\n' });
    const { id } = await writer.grove.propose('a.md', 'Plainer.');
    expect(writer.read('a.md')).toBe('Plain.\n');
    await writer.grove.accept(id);
    expect(writer.read('a.md')).toBe('Plainer.\n');
    await writer.grove.reject(id, { why: 'no' });
    expect(writer.read('a.md')).toBe('Plain.\n');
  });
});

describe('a verdict', () => {
  test('against the current attempt goes back, past whatever else was rejected', async () => {
    const writer = await article('One.');
    await writer.revise('a.md', 'One.', 'Two.');
    await writer.revise('a.md', 'Two.', 'Three.');
    const [three, two, one] = await writer.grove.log('a.md');
    await writer.grove.reject(two.id, { why: 'no' });
    await writer.grove.reject(three.id, { why: 'no' });
    expect(await statuses(writer)).toEqual(['rejected', 'rejected', 'current']);
    expect(writer.read('main.md')).toContain('One.');
    await writer.grove.reject(one.id, { why: 'no' });
    expect(await writer.grove.show('a.md')).toBe('');
  });

  test('against the current attempt passes over a save that had a tag half typed', async () => {
    const writer = await article('One.');
    await writer.revise('a.md', '</output>', '</outp');
    writer.type('a.md', 'One.', 'Two.');
    await writer.revise('a.md', '</outp', '</output>');
    await writer.grove.reject((await writer.grove.log('a.md'))[0].id, { why: 'no' });
    expect(await writer.grove.show('a.md')).toBe('One.\n');
  });

  test('for an old or a rejected attempt brings it back exactly', async () => {
    const writer = await article('One.');
    await writer.revise('a.md', 'One.', 'Two.');
    await writer.revise('a.md', 'Two.', 'Three.');
    const [, , one] = await writer.grove.log('a.md');
    await writer.grove.reject(one.id, { why: 'no' });
    expect(await writer.grove.accept(one.id, { why: 'yes after all' })).toMatchObject({
      status: 'current',
      reasons: [{ text: 'no' }, { text: 'yes after all' }],
    });
    await writer.grove.reject(one.id, { why: 'no again' });
    expect(await writer.grove.show('a.md')).toBe('Three.\n');
  });

  test('needs a reason and a known id, and saves nothing when it fails', async () => {
    const writer = await article();
    writer.type('a.md', 'dawn', 'dusk');
    await expect(writer.grove.reject('abcd', { why: ' ' })).rejects.toMatchObject({ code: 'usage' });
    await expect(writer.grove.reject('abc', { why: 'no' })).rejects.toMatchObject({ code: 'unknown-id' });
    expect((await writer.grove.status()).changed).toEqual(['a.md']);
  });
});

describe('the attempts block', () => {
  test('lists the latest, counts the rest, and is not rewritten by a plain save', async () => {
    const writer = await article();
    for (const word of ['One', 'Two', 'Three']) await writer.grove.propose('a.md', `${word}.`);
    writeSetting(writer.folder, 'attempts', '2');
    await writer.grove.save();
    expect(writer.read('a.md')).toMatch(/1 earlier attempt[\s\S]*> Two\.[\s\S]*> Three\./);
    expect((await writer.revise('a.md', 'dawn', 'dusk')).written).toEqual(['main.md']);
  });

  test('keeps text typed under an attempt as a note on it, once', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'All aboard!', { why: 'a first try' });
    const buffer = writer.read('a.md').replace('a first try', 'a first try\n\nno');
    for (const text of [buffer, buffer.replace('dawn', 'dusk')]) {
      writer.write({ 'a.md': text });
      await writer.grove.save();
    }
    expect((await writer.grove.attempt(id)).reasons.map(({ text }) => text)).toEqual(['a first try', 'no']);
    expect(writer.read('a.md')).toContain('Why (writer): no');
  });

  test('keeps a note that is saved while it is being typed as one note', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'All aboard!');
    const buffer = writer.read('a.md');
    for (const typed of ['too', 'too jolly', 'too jolly by half']) {
      writer.write({ 'a.md': buffer.replace('> All aboard!', `> All aboard!\n\n${typed}`) });
      await writer.grove.save();
    }
    expect(writer.read('a.md').match(/^Why.*/gm)).toEqual(['Why (writer): too jolly by half']);
    expect((await writer.grove.attempt(id)).reasons).toHaveLength(3);
  });

  test("keeps text typed in a root's block out of the article", async () => {
    const writer = await project({ 'a.md': doc('Body.'), 'main.md': doc('# Title', root('a.md')) });
    await writer.grove.propose('main.md', '# Another title');
    await writer.revise('main.md', '<attempts>\n', '<attempts>\nAsk the editor --> first.\n');
    expect(writer.read('main.md')).toContain('Ask the editor');
    expect((await writer.grove.build()).text).toBe('# Title\n\nBody.\n');
  });

  test('keeps other text, and a block that the store does not know, in the notes', async () => {
    const writer = await article();
    await writer.grove.reject((await writer.grove.propose('a.md', 'All aboard!')).id, { why: 'too jolly' });
    await writer.revise('a.md', '<attempts>\n', '<attempts>\nRemember the tide.\n');
    expect((await writer.grove.document('a.md')).input).toBe('Notes.\n\nRemember the tide.\n');

    const stranger = await project({ 'a.md': writer.read('a.md') });
    expect((await stranger.grove.document('a.md')).input).toMatch(
      /rejected[\s\S]*> All aboard!\n\nWhy \(writer\): too jolly/,
    );
  });

  test('comes back when it is deleted or out of date, with no change made', async () => {
    const writer = await article();
    const { id } = await writer.grove.propose('a.md', 'All aboard!');
    const buffer = writer.read('a.md');
    await writer.grove.reject(id, { why: 'too jolly' });
    const file = writer.read('a.md');
    for (const text of [buffer, buffer.replace(/\n<attempts>[\s\S]*/, '')]) {
      writer.write({ 'a.md': text });
      expect((await writer.grove.save()).change).toBeNull();
      expect(writer.read('a.md')).toBe(file);
    }
  });
});

test('a long log is the same whether it is kept or read afresh, whatever has happened to its attempts', async () => {
  const writer = await article('Take 0.');
  const { grove } = writer;
  await grove.branch('early');
  const { id: proposal } = await grove.propose('a.md', 'Withdrawn.');
  await grove.undo();
  for (let take = 1; take <= 20; take++) await writer.revise('a.md', `Take ${take - 1}`, `Take ${take}`);
  const ids = (await grove.log('a.md')).map(({ id }) => id);
  const [undo] = (await grove.changes()).filter(({ message }) => message.startsWith('Undo'));
  expect(writer.has('.grove/cache')).toBe(true);
  for (const step of [
    () => writer.revise('a.md', 'Take 20', 'Take 21'),
    () => grove.note(ids[3], 'nearly'),
    () => grove.reject(ids[4], { why: 'no' }),
    () => grove.undo(),
    () => grove.accept(ids[5]),
    () => grove.undo(undo.id),
    () => grove.switch('early'),
    () => writer.revise('a.md', 'Take 0', 'Another take'),
    () => grove.move('a.md', 'b.md'),
  ]) {
    await step();
    const path = writer.has('a.md') ? 'a.md' : 'b.md';
    const kept = await grove.log(path);
    writer.remove('.grove/cache');
    expect(kept).toEqual(await grove.log(path));
  }
  expect((await grove.log('b.md', { status: 'proposed' })).map(({ id }) => id)).toEqual([proposal]);
});

describe('a pinned phrase', () => {
  test('flags a proposal that drops it, which then needs force', async () => {
    const writer = await article();
    await writer.grove.pin('a.md', 'left at dawn', { phrase: true });
    expect((await writer.grove.propose('a.md', 'It left\nat dawn.')).dropped).toEqual([]);
    const { id, dropped } = await writer.grove.propose('a.md', 'It left.');
    expect(dropped).toEqual(['left at dawn']);
    await expect(writer.grove.accept(id)).rejects.toMatchObject({ code: 'pin-dropped' });
    expect((await writer.grove.accept(id, { force: true })).status).toBe('current');
  });

  test('is missed by status after a hand edit, until it is retired', async () => {
    const writer = await article();
    const pin = await writer.grove.pin('a.md', 'at dawn', { phrase: true });
    writer.type('a.md', 'dawn', 'dusk');
    expect((await writer.grove.status()).problems).toMatchObject([
      { path: 'a.md', line: 4, message: expect.stringContaining('at dawn') },
    ]);
    await writer.grove.unpin(pin.id);
    expect((await writer.grove.status()).problems).toEqual([]);
  });

  test('on a root holds under it, and binds only the section that has it', async () => {
    const writer = await project({ 'a.md': doc('At dawn.'), 'b.md': doc('Bee.'), 'main.md': root('a.md', 'b.md') });
    await writer.grove.pin('main.md', 'At dawn', { phrase: true });
    expect(await writer.grove.pins('b.md')).toMatchObject([{ path: 'main.md' }]);
    expect((await writer.grove.propose('a.md', 'Other.')).dropped).toEqual(['At dawn']);
    expect((await writer.grove.propose('b.md', 'Other.')).dropped).toEqual([]);
  });
});

test('a ref is a branch, a change, an attempt, HEAD or a date, even when a clock runs backwards', async () => {
  let now = '2026-03-01T10:00:30Z';
  const grove = await Grove.init(scratch(), { author: '__proto__', now: () => new Date(now) });
  await grove.create('a.md');
  for (const [time, output] of [
    ['2026-03-02T10:00:30Z', 'One.'],
    ['2026-03-05T12:00:00Z', 'Two.'],
    ['2026-03-04T12:00:00Z', 'Three.'],
  ]) {
    now = time;
    await grove.edit('a.md', { at: 'HEAD', output });
  }
  const log = await grove.log('a.md', { text: true });
  expect(log.map(({ text }) => text)).toEqual(['Three.\n', 'Two.\n', 'One.\n']);
  expect(Object.entries(log[0].clock)).toEqual([['__proto__', 5]]);
  for (const at of ['HEAD~2', 'main^^', log[2].change.slice(0, 8), log[2].id, '2026-03-03', '2026-03-02 10:00Z']) {
    expect(await grove.show('a.md', { at })).toBe('One.\n');
  }
  for (const at of ['HEAD~9', '2025-01-01', '2026-02-30', 'nowhere']) {
    await expect(grove.show('a.md', { at })).rejects.toMatchObject({ code: 'unknown-ref' });
  }
});
