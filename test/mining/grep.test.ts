import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Grove } from '../../src/grove.js';
import { changedStretch } from '../../src/history/changed.js';
import { doc, project } from '../support/project.js';

const lines = (matches: readonly { line: string }[]) => matches.map(({ line }) => line);

test('a passage is found once, under the first attempt that had it', async () => {
  const writer = await project({ 'a.md': doc('The fog lifts.\n\nOne.') });
  await writer.revise('a.md', 'One.', 'Two.');
  await writer.revise('a.md', 'Two.', 'More fog.');
  await writer.revise('a.md', 'More fog.', 'Three.');
  const log = await writer.grove.log('a.md');
  expect(await writer.grove.grep('fog')).toEqual([
    { path: 'a.md', id: log[1]!.id, line: 'More fog.', in: 'text', status: 'superseded', range: [5, 8], kept: false },
    {
      path: 'a.md',
      id: log[3]!.id,
      line: 'The fog lifts.',
      in: 'text',
      status: 'superseded',
      range: [4, 7],
      kept: true,
    },
  ]);
});

test('reasons are searched, and --rejected keeps to rejected attempts', async () => {
  const writer = await project({ 'a.md': doc('The fog lifts.') });
  const { id } = await writer.grove.propose('a.md', 'The fog lifts.\nFog, glorious fog!');
  await writer.grove.reject(id, { why: 'too much fog' });
  await writer.grove.note('a.md', 'keep the fog');
  const found = await writer.grove.grep('fog', { rejected: true });
  expect(found.map((match) => [match.id, match.in, match.line])).toEqual([
    [id, 'text', 'The fog lifts.'],
    [id, 'text', 'Fog, glorious fog!'],
    [id, 'reason', 'too much fog'],
  ]);
  expect(lines(await writer.grove.grep('keep'))).toEqual(['keep the fog']);
});

test('archived branches, deleted files and moved files are searched, under their latest paths', async () => {
  const writer = await project({ 'a.md': doc('Calm.'), 'gone.md': doc('Fog one.'), 'old.md': doc('Fog two.') });
  await writer.grove.switch('detour', { create: true });
  await writer.revise('a.md', 'Calm.', 'Fog three.');
  await writer.grove.switch('main');
  await writer.grove.archive('detour');
  writer.remove('gone.md');
  await writer.grove.move('old.md', 'part/new.md');
  const found = async (file?: string) => (await writer.grove.grep('Fog', { file })).map((m) => `${m.path} ${m.line}`);
  expect(await found()).toEqual(['a.md Fog three.', 'gone.md Fog one.', 'part/new.md Fog two.']);
  expect(await found('gone.md')).toEqual(['gone.md Fog one.']);
  expect(await found('part')).toEqual(['part/new.md Fog two.']);
  await expect(found('never.md')).rejects.toMatchObject({ code: 'not-found' });
});

test.each([
  ['fog', {}, ['Cold fog (thick).']],
  ['FOG', { ignoreCase: true }, ['Cold fog (thick).', 'Fog again']],
  ['ÉTÉ', { ignoreCase: true }, ['un été']],
  ['^Fog|\\.$', {}, ['Cold fog (thick).', 'Fog again']],
  ['(thick).', { fixed: true }, ['Cold fog (thick).']],
  ['\\p{sc=Han}', {}, ['雾']],
  ['again un', {}, ['Fog again un été']],
  ['été 雾', {}, []],
  ['again\\sun', {}, []],
  ['x*', {}, ['Cold fog (thick).', 'Fog again', 'un été', '雾']],
])('the pattern %j with %j finds %j', async (pattern, options, wanted) => {
  const { grove } = await project({ 'a.md': doc('Cold fog (thick).\nFog again\nun été\n\n雾') });
  expect(lines(await grove.grep(pattern, options))).toEqual(wanted);
});

test('a search after more work, some of it from the past, finds what a first search would', async () => {
  const writer = await project({ 'a.md': doc('Fog, été.\n\nOne.') });
  await writer.grove.switch('detour', { create: true });
  await writer.revise('a.md', 'One.', 'Fog two.');
  await writer.grove.grep('fog');
  const earlier = await Grove.open(writer.folder, { author: 'editor', now: () => new Date(0) });
  await earlier.switch('main');
  await earlier.propose('a.md', 'Fog two.\n\nFog three.', { why: 'more Fog' });
  const reordered = await writer.grove.grep('Fog');
  expect(reordered.find(({ line }) => line === 'Fog two.')?.status).toBe('proposed');
  await writer.grove.switch('detour');
  await writer.revise('a.md', 'Fog two.', 'Fog four.');
  const extended = await writer.grove.grep('Fog');
  expect(lines(extended)).toEqual(['Fog four.', 'Fog two.', 'Fog three.', 'more Fog', 'Fog, été.']);
  writer.remove('.grove/cache');
  expect(await writer.grove.grep('Fog')).toEqual(extended);
});

test('what a search keeps is never believed once it is damaged, and need not be writable', async () => {
  const writer = await project({ 'a.md': doc('The fog lifts.') });
  const found = await writer.grove.grep('fog');
  const file = `.grove/cache/${readdirSync(writer.at('.grove/cache'))[0]}`;
  const sound = writer.bytes(file);
  for (const bytes of [
    Buffer.from(sound.toString('latin1').replace('lifts', 'falls'), 'latin1'),
    sound.subarray(0, 9),
    '',
  ]) {
    writer.write({ [file]: bytes });
    expect(await writer.grove.grep('fog')).toEqual(found);
    expect(writer.bytes(file)).toEqual(sound);
  }
  writer.remove('.grove/cache');
  writer.write({ '.grove/cache': 'in the way' });
  expect(await writer.grove.grep('fog')).toEqual(found);
});

test('a pattern that is empty or no regular expression is a wrong call', async () => {
  const { grove } = await project();
  await expect(grove.grep('(fog')).rejects.toMatchObject({ code: 'usage', message: expect.stringContaining('-F') });
  await expect(grove.grep('')).rejects.toMatchObject({ code: 'usage' });
});

test('searching only what an edit changed misses no paragraph', () => {
  const paragraph = fc.array(fc.constantFrom('fog ', 'été ', '雾', '\n', 'tide '.repeat(60)), { maxLength: 8 });
  const text = fc.array(paragraph, { maxLength: 20 }).map((all) => all.map((words) => words.join('')).join('\n\n'));
  const paragraphs = (whole: string) => whole.split(/\n{2,}/).map((one) => one.trim());
  fc.assert(
    fc.property(text, text, text, fc.constantFrom('', 'x', '\n', '\n\n'), (start, old, end, fresh) => {
      const [before, after] = [start + old + end, start + fresh + end];
      const searched = paragraphs(changedStretch(Buffer.from(before), Buffer.from(after), '\n\n').toString());
      expect(['', ...paragraphs(before), ...searched]).toEqual(expect.arrayContaining(paragraphs(after)));
      expect(['', ...paragraphs(after)]).toEqual(expect.arrayContaining(searched));
    }),
    { seed: 5, numRuns: 300 },
  );
});

test.each(['NFC', 'NFD'])('a phrase that is typed in %s finds its accents however they are encoded', async (form) => {
  const all = ['Un café noir, 한글.', 'Deux café noir, 한글.'.normalize('NFD'), 'Trois cafe noir, 한글.'];
  const writer = await project({ 'a.md': doc(all.join('\n\n')) });
  const found = (phrase: string) => writer.grove.grep(phrase.normalize(form), { ignoreCase: true }).then(lines);
  expect(await found('CAFÉ noir')).toEqual(all.slice(0, 2));
  expect(await found('한글')).toEqual(all);
});
