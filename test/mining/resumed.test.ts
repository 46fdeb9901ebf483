import { readdirSync, renameSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Dice } from '../../bench/dice.js';
import { FileLog } from '../../src/history/file-log.js';
import { NOBODY } from '../../src/mining/credits.js';
import { Phrases, together, wordsBetween } from '../../src/mining/phrases.js';
import { doc, project, type Writer } from '../support/project.js';

const WORDS = ['a', 'of', 'tide', 'harbour', 'lighthouse', 'fog', 'ferry', 'stitched'];

afterEach(() => vi.restoreAllMocks());

async function longHistory() {
  const writer = await project({ 'a.md': doc('Count 0 boats. A harbour stitched with fog waits.') });
  for (let n = 0; n < 17; n++) await writer.revise('a.md', `Count ${n} `, `Count ${n + 1} `);
  await writer.grove.blame('a.md');
  return writer;
}

/** It leaves the cache as it was. */
async function blamedAfresh(writer: Writer) {
  renameSync(writer.at('.grove/cache'), writer.at('.grove/aside'));
  const runs = await writer.grove.blame('a.md');
  writer.remove('.grove/cache');
  renameSync(writer.at('.grove/aside'), writer.at('.grove/cache'));
  return runs;
}

/** How many texts a blame reads. It also checks the answer. */
async function textsRead(writer: Writer) {
  const read = vi.spyOn(FileLog.prototype, 'text');
  const runs = await writer.grove.blame('a.md');
  const count = read.mock.calls.length;
  read.mockRestore();
  expect(runs).toEqual(await blamedAfresh(writer));
  return count;
}

test('one more save, an undo or an accepted proposal costs a blame only the texts that it touched', async () => {
  const writer = await longHistory();
  const editor = await writer.as('editor');
  await editor.revise('a.md', ' A harbour stitched with fog waits.', '');
  expect(await textsRead(writer)).toBe(2);
  await editor.revise('a.md', 'Count', 'A harbour stitched with fog waits. Count');
  expect(await textsRead(writer)).toBe(2);
  expect((await writer.grove.blame('a.md'))[0]).toMatchObject({ author: 'writer' });
  await editor.grove.undo();
  expect(await textsRead(writer)).toBeLessThanOrEqual(2);

  const { id } = await writer.grove.propose('a.md', 'Count no boats.', { model: 'bard' });
  await writer.grove.propose('a.md', 'Count every boat.', { model: 'bard' });
  expect(await textsRead(writer)).toBeLessThanOrEqual(5);
  await writer.grove.accept(id);
  expect(await textsRead(writer)).toBe(1);
});

test('a return to an old text, or the loss of either file, is replayed from the start', async () => {
  const writer = await longHistory();
  await (await writer.as('editor')).revise('a.md', 'Count 17 ', 'Count 3 ');
  expect(await textsRead(writer)).toBeGreaterThan(17);
  for (const [at, name] of readdirSync(writer.at('.grove/cache')).entries()) {
    writer.remove(`.grove/cache/${name}`);
    await writer.revise('a.md', 'boats', `big${at} boats`);
    expect(await textsRead(writer)).toBeGreaterThan(17);
  }
});

test.each([1, 2])(
  'a blame that goes on from the last equals a fresh one, whatever was done (seed %i)',
  async (seed) => {
    const [writer, dice] = [await longHistory(), new Dice(seed)];
    const { grove } = writer;
    await grove.branch('other');
    const edited = async () => {
      const words = (await grove.show('a.md')).split(' ');
      const added = Array.from({ length: dice.below(8) ? dice.below(9) + 1 : 3000 }, () => dice.pick(WORDS));
      return words.toSpliced(dice.below(words.length), dice.below(4), ...added).join(' ');
    };
    const save = async () => {
      writer.write({ 'a.md': doc(await edited()) });
      await grove.save();
    };
    const steps = [
      save,
      save,
      async () => grove.propose('a.md', await edited(), { model: 'bard' }),
      async () => grove.accept((await grove.propose('a.md', await edited())).id),
      async () => grove.switch(dice.pick(['main', 'other'])),
    ];
    for (let step = 0; step < 14; step++) {
      await dice.pick(steps)();
      await textsRead(writer);
    }
  },
);

test('phrases that were written down are recalled as those in memory are, by search and by index', () => {
  const line = fc.array(fc.tuple(fc.constantFrom(...WORDS, '港', '口'), fc.nat(5)), { maxLength: 30 });
  const wordsOf = (pairs: [string, number][]) => {
    const text = pairs.map(([word]) => word).join(' ');
    return wordsBetween(text, 0, text.length);
  };
  const unknown = wordsOf(Array.from({ length: 1200 }, (_, at) => [`w${at}`, 0]));
  fc.assert(
    fc.property(fc.array(fc.tuple(line, fc.nat(2)), { maxLength: 12 }), (lessons) => {
      const whole = new Phrases();
      let [earlier, resumed] = [whole.learned, new Phrases()];
      for (const [pairs, then] of lessons) {
        const [words, owners] = [wordsOf(pairs), pairs.map(([, owner]) => owner)];
        for (const phrases of [whole, resumed]) phrases.learn(words, owners);
        if (then > 0) {
          const [older, newer] = [earlier, resumed.learned];
          earlier = together(older, newer);
          resumed = new Phrases(older, newer);
        }
        if (then > 1) resumed.recall(unknown);
        expect(resumed.recall(words)).toEqual(whole.recall(words));
        if (words.length >= 6) expect(resumed.recall(words)[0]).not.toBe(NOBODY);
      }
    }),
    { seed: 8, numRuns: 60 },
  );
});
