import { existsSync, readdirSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Grove } from '../../src/index.js';
import { copyOf, flip, past, storeFiles, story, words } from './story.js';

/** Harms each file of the store in turn, in a copy of the story. */
async function eachFile(harm: (file: string) => void, then) {
  const original = await story();
  const files = storeFiles(original);
  const known = { past: await past(await copyOf(original)), words: words(original) };
  expect(files.join(' ')).toMatch(/(?=.*\.ldb)(?=.*\.log)(?=.*CURRENT)(?=.*MANIFEST)/);
  for (const name of files) {
    const writer = await copyOf(original);
    harm(writer.at(`.grove/store/${name}`));
    const harmed = readdirSync(writer.at('.grove/store'));
    await expect(writer.grove.save(), name).rejects.toMatchObject({ code: 'store-damaged' });
    const { ok, problems } = await writer.grove.verify();
    expect([ok, `${problems[0].path} ${problems[0].message}`], name).toEqual([
      false,
      expect.stringMatching(named(name)),
    ]);
    expect(readdirSync(writer.at('.grove/store')), 'nothing is deleted').toEqual(harmed);
    await then(writer, known, name);
  }
}

/** CURRENT and the manifest cannot tell which of the two is wrong. */
const named = (name: string) => (name === 'CURRENT' ? /CURRENT/ : new RegExp(name));

test.each([0, 0.4, 1])('a byte flipped at %s of any file is named, and a repair loses nothing', (fraction) =>
  eachFile(
    (file) => flip(file, fraction === 1 && file.endsWith('.log') ? 0.1 : fraction * (file.endsWith('.log') ? 0.5 : 1)),
    async (writer, known, name) => {
      expect(await writer.grove.verify({ repair: true }), name).toMatchObject({ ok: true, problems: [] });
      expect({ past: await past(writer), words: words(writer) }, name).toEqual(known);
    },
  ),
);

const HARMS = {
  'cut in half': (file) => truncateSync(file, statSync(file).size >> 1),
  emptied: (file) => truncateSync(file),
  deleted: (file) => rmSync(file),
  'overwritten with zeros': (file) => writeFileSync(file, Buffer.alloc(statSync(file).size)),
};

test.each(Object.keys(HARMS))('any file that is %s is named, and after a repair the work goes on', (harm) =>
  eachFile(HARMS[harm], async (writer, known, name) => {
    const { ok, problems, repaired } = await writer.grove.verify({ repair: true });
    const kept = repaired.find(({ message }) => message.includes('damaged store is kept'))!;
    expect(existsSync(writer.at(`${kept.path}/store`)), name).toBe(true);
    if (ok) expect(await past(writer), name).toEqual(known.past);
    else expect(problems.length, name).toBeGreaterThan(0);
    if (!/\d\.(ldb|log)/.test(name)) expect(ok, name).toBe(true);

    expect(await writer.grove.show('intro.md'), name).toBe('The ferry left at ten past four.\n');
    expect(writer.read('intro.md'), name).toContain('Check the timetable.');
    expect(writer.read('notes.md'), name).toBe('Gulls, diesel, rope.\n');
    await writer.revise('end.md', 'Nobody waved', 'Everybody waved');
    expect(writer.read('main.md'), name).toContain('Everybody waved.');
    const left = (await writer.grove.verify()).problems;
    expect(
      left.filter(({ kind, message }) => kind !== 'blob' || !message.includes('absent')),
      name,
    ).toEqual([]);
  }),
);

test('a flipped byte that leaves no trace in the file times is never read as text, and is named', async () => {
  const original = await story();
  const known = await past(original);
  const table = storeFiles(original)
    .filter((name) => name.endsWith('.ldb'))
    .sort()[0];
  for (let fraction = 0.03; fraction < 1; fraction += 0.08) {
    const writer = await copyOf(original);
    flip(writer.at(`.grove/store/${table}`), fraction);
    utimesSync(writer.at('.grove/closed'), new Date(2100, 0), new Date(2100, 0));
    const rotten = await copyOf(writer);
    expect((await rotten.grove.verify()).problems[0].path).toBe(`.grove/store/${table}`);

    for (const { id, text } of known.logs.flat()) {
      const shown = await writer.grove.show(id).catch((error) => error);
      expect(shown).toEqual(typeof shown === 'string' ? text : expect.objectContaining({ name: 'GroveError' }));
    }
  }
});

test('`init` does not start afresh over a store that has lost its CURRENT file', async () => {
  const writer = await story();
  const files = storeFiles(writer);
  writer.remove('.grove/store/CURRENT');
  await expect(Grove.init(writer.folder, writer.options)).rejects.toMatchObject({ code: 'store-damaged' });
  expect(storeFiles(writer)).toEqual(files.filter((name) => name !== 'CURRENT'));
});

test('a store with every file gone starts again from the working files, and says so', async () => {
  const writer = await story();
  for (const name of storeFiles(writer)) writer.remove(`.grove/store/${name}`);
  const { problems } = await writer.grove.verify({ repair: true });
  expect(problems).toMatchObject([{ kind: 'store', message: expect.stringMatching(/last \d+ commands/) }]);
  expect(await writer.texts('end.md')).toEqual(['Nobody waved.\n']);
  expect(writer.read('intro.md')).toContain('The ferry left at ten past four.');
  expect((await writer.grove.verify()).ok).toBe(true);
});

test('a store whose folder is gone is not started afresh in silence', async () => {
  const writer = await story();
  writer.remove('.grove/store');
  await expect(Grove.init(writer.folder, writer.options)).rejects.toMatchObject({ code: 'store-damaged' });
  await writer.grove.verify({ repair: true });
  expect(await writer.grove.show('end.md')).toBe('Nobody waved.\n');
});

test('a repair that is killed with the damaged store moved aside finds it there', async () => {
  const writer = await story();
  const known = await past(writer);
  writer.rename('.grove/store', '.grove/damaged/earlier/store');
  await expect(Grove.init(writer.folder, writer.options)).rejects.toMatchObject({ code: 'store-damaged' });
  expect((await writer.grove.verify({ repair: true })).ok).toBe(true);
  expect(await past(writer)).toEqual(known);
});
