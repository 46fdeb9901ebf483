import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Dice } from '../../bench/dice.js';
import { doc } from '../support/cli.js';
import { PATH, World } from './together.js';

async function two(text = doc('The sea rises.', 'A note.')) {
  const world = await World.of(text);
  return { world, ann: world.join('Ann'), bo: world.join('Bo'), output: () => world.grove.show(PATH) };
}

const byWord = async (world: World) => Object.fromEntries(await world.credits());
const roomFiles = ({ here }: World) =>
  readdirSync(here.path('.grove/live')).map((name) => here.path(`.grove/live/${name}`));

describe('two people at one place', () => {
  test('who start at the same moment do not shuffle their letters', async () => {
    const { world, ann, bo, output } = await two();
    ann.after('rises.');
    bo.after('rises.');
    await ann.type(' Slow').send();
    ann.type('ly.');
    await bo.type(' Now').send();
    bo.type(', then.');
    await world.settle();
    expect(await output()).toBe('The sea rises. Now, then. Slowly.\n');
  });

  test.each(['Ann', 'Bo'])('do not cut a half-typed word, when %s is heard first', async (first) => {
    const { world, ann, bo, output } = await two();
    await ann.after('rises.').type(' Slow').send();
    bo.hear().after('Slow').type(' now');
    ann.type('ly');
    await (first === 'Ann' ? ann : bo).send();
    await world.settle();
    expect(await output()).toBe('The sea rises. Slowly now\n');
  });
});

describe('credit', () => {
  test('a save takes one person’s words, and makes one revision however many keys they pressed', async () => {
    const { world, ann, bo, output } = await two();
    for (const key of ' grey') await (key === ' ' ? ann.after('The') : ann).type(key).send();
    await bo.hear().after('grey').type(' cold').send();
    await ann.hear().after('cold').type(' wide').send();
    await world.save('Ann');
    expect(await output()).toBe('The grey wide sea rises.\n');
    await world.settle();
    expect(await byWord(world)).toMatchObject({ The: 'owner', grey: 'Ann', cold: 'Bo', wide: 'Ann', sea: 'owner' });
    expect((await world.grove.log(PATH)).map(({ author }) => author)).toEqual(['Bo', 'Ann', 'owner']);
  });

  test('a word stays its author’s when another adds a phrase on each side of it', async () => {
    const { world, ann, bo } = await two();
    await ann.after('The').type(' slow and very grey').after('sea').type(' of the far north').send();
    await world.settle();
    await bo.after('far').type(' and ever so cold').after('of the').type(' wide, wild and').send();
    await world.settle();
    expect(await byWord(world)).toMatchObject({ sea: 'owner', far: 'Ann', cold: 'Bo', wild: 'Bo' });
  });

  test('a word is not cut in two when another mends it', async () => {
    const { world, ann, bo, output } = await two();
    await ann.after('sea').type(' slowy').send();
    await bo.hear().after('slow').type('l').send();
    await world.save('Bo');
    expect(await output()).toBe('The sea rises.\n');
    await world.settle();
    expect((await byWord(world)).slowly).toBe('Ann');
  });

  test('a word that was saved stuck to another’s goes to its own author once they are parted', async () => {
    const { world, ann, bo } = await two();
    await ann.after('sea').type(' unendin').send();
    await bo.hear().after('unendin').type('far').send();
    await world.save();
    await ann.type('g ').send();
    await world.settle();
    expect(await byWord(world)).toMatchObject({ unending: 'Ann', far: 'Bo' });
  });

  test('a cut is the revision of whoever made it', async () => {
    const { world, ann, bo, output } = await two(doc('One two three four five.'));
    await ann.erase(' two').send();
    await bo.erase(' five').send();
    await world.save('Bo');
    expect(await output()).toBe('One two three four.\n');
  });

  test('characters of a script without spaces go each to their own author', async () => {
    const { world, ann, bo } = await two(doc('海が見える。'));
    await ann.after('海が').type('遠く').send();
    await bo.hear().after('遠く').type('青白').send();
    await world.settle();
    expect(await byWord(world)).toMatchObject({ 遠く: 'Ann', 青白: 'Bo' });
  });
});

describe('changes from outside', () => {
  test('an edit on disk reaches everyone, and does not save a half-typed sentence', async () => {
    const { world, ann, bo, output } = await two();
    await ann.after('rises.').type(' And so').send();
    await world.editOnDisk('The sea', 'The grey sea');
    expect(bo.hear().output).toBe('The grey sea rises. And so');
    expect(await output()).toBe('The grey sea rises.\n');
  });

  test('one that clashes with unsaved words keeps both, and is flagged', async () => {
    const { world, ann, bo } = await two();
    await ann.erase('rises').type('heaves').send();
    await world.editOnDisk('rises', 'climbs');
    for (const word of ['heaves', 'climbs']) expect(bo.hear().output).toContain(word);
    expect(await world.grove.conflicts()).toHaveLength(1);
  });

  test('a save keeps the blank lines that were just typed', async () => {
    const { world, ann, output } = await two();
    await ann.after('rises.').type(' One.\n\n').send();
    await world.settle();
    await world.restart();
    ann.type('Two.');
    await world.settle();
    expect(await output()).toBe('The sea rises. One.\n\nTwo.\n');
  });

  test('the room follows its file, brings it back, and keeps words whose output block is gone', async () => {
    const { world, ann } = await two();
    await ann.after('rises.').type(' Moved.').send();
    await world.grove.move(PATH, 'opening.md');
    await world.settle();
    expect(world.here.read('opening.md')).toContain('rises. Moved.');

    await world.grove.remove('opening.md');
    ann.type(' Back.');
    await world.settle();
    expect(world.here.read('opening.md')).toContain('Moved. Back.');

    world.here.replace('opening.md', '</output>', '');
    await world.grove.save();
    await world.rooms.refreshing.now();
    ann.type(' Late.');
    await world.settle();
    for (const word of ['Back.', 'Late.', 'A note.']) expect(world.here.read('opening.md')).toContain(word);
  });

  test('saved words are not in the room’s file, and erased ones leave the room', async () => {
    const { world, ann, bo, output } = await two();
    await ann.after('rises.').type(' Swordfish.').send();
    await world.settle();
    expect(
      roomFiles(world)
        .map((file) => readFileSync(file, 'utf8'))
        .join(),
    ).not.toMatch(/Swordfish|rises/);
    await bo.after('The').type(' grey').after('Swordfish.').type('..').send();
    await world.grove.erase({ text: 'Swordfish', yes: true });
    await world.settle();
    expect(await output()).toContain('The grey sea');
    expect(ann.output + (await output())).not.toContain('Swordfish');
  });

  test('of an erased file, only the unsaved words come back', async () => {
    const { world, ann, output } = await two(doc('The password is Swordfish.'));
    await ann.after('Swordfish.').type(' Or Monday.').send();
    await world.grove.erase({ file: PATH, yes: true });
    await world.settle();
    expect(await output()).toContain('Or Monday.');
    expect(ann.output + (await output())).not.toContain('Swordfish');
  });
});

describe('a server that is killed', () => {
  test.each(['before', 'after'] as const)('%s Grove takes an edit saves its words once', async (when) => {
    const { world, ann, output } = await two();
    await ann.after('rises.').type(' Then it').send();
    await world.killInSave('Ann', when);
    ann.type(' falls.');
    await world.settle();
    expect(await output()).toBe('The sea rises. Then it falls.\n');
  });

  test('takes keystrokes once, though it never answered, and the file changed while it was down', async () => {
    const { world, ann, output } = await two();
    await ann.after('rises.').type(' Once.').send({ isAnswered: false });
    const fromClosedTab = ann.keystrokes;
    await world.restart(async () => {
      world.here.replace(PATH, 'The sea', 'The grey sea');
      await world.grove.save();
    });
    world.type('Ann', fromClosedTab);
    ann.type(' More.');
    await world.settle();
    world.type('Ann', fromClosedTab);
    await world.settle();
    expect(await output()).toBe('The grey sea rises. Once. More.\n');
  });

  test('in the middle of a line of its file loses only what it had not answered', async () => {
    const { world, ann, output } = await two();
    await ann.after('rises.').type(' Kept.').send();
    await world.restart(() => writeFileSync(roomFiles(world)[0]!, '\n{"author":"A', { flag: 'a' }));
    await ann.type(' Next.').send();
    await world.restart();
    await world.settle();
    expect(await output()).toBe('The sea rises. Kept. Next.\n');
  });

  test('puts unsaved words in the notes if an erasure has taken the text under them', async () => {
    const { world, ann } = await two(doc('The sea rises. Swordfish.'));
    await ann.after('sea').type(' slowly').send();
    await world.restart(() => world.grove.erase({ text: 'Swordfish', yes: true }));
    expect((await world.grove.document(PATH)).input).toBe('slowly\n');
    expect(world.warnings.join()).toContain('end of the file');
  });

  test('and has lost its rooms refuses old keystrokes, and an open page carries them over', async () => {
    const { world, ann } = await two();
    ann.after('rises.').type(' Carried.');
    await world.restart(() => rmSync(world.here.path('.grove/live'), { recursive: true }));
    await world.editOnDisk('The sea', 'The grey sea');
    await expect(ann.send()).rejects.toMatchObject({ code: 'unknown-text' });
    const { id, versions } = world.room;
    const { next } = ann.replica.movedTo(id, versions.version, versions.now.blocks);
    world.type('Ann', { path: PATH, typist: 'later', ...next.unconfirmed });
    expect((await world.save()).output).toBe('The grey sea rises. Carried.\n');
  });
});

test('changes that do not fit the text, or would join its blocks, are refused and leave it as it was', async () => {
  const { world, ann } = await two();
  const { length } = ann.replica.held;
  for (const batch of [[length + 1], [[length]]] as const) {
    expect(() => world.type('Ann', { ...ann.keystrokes, batches: [structuredClone(batch) as never] })).toThrow(
      /do not fit/,
    );
  }
  expect(world.room.versions.version).toBe(0);
});

test.each([3, 4, 5])(
  'three type at random through losses and kills, and every word is theirs (seed %i)',
  async (seed) => {
    const dice = new Dice(seed);
    const world = await World.of(doc('First line;\n\nSecond part;\n\nFoot of it.'));
    const people = ['Ann', 'Bo', 'Cy'].map((name) => ({ typist: world.join(name), keys: [] as string[] }));
    const expected = await world.credits();
    const press = ({ typist, keys }: (typeof people)[number]): void => {
      if (keys.length === 0) {
        const word = `${typist.name.toLowerCase()}${expected.length}x`;
        expected.push([word, typist.name]);
        keys.push(...` ${word};`);
        // After any finished word, which is often where another is typing.
        typist.cursor = dice.pick([...typist.output.matchAll(/;/g)]).index + 1;
      }
      typist.type(keys.shift()!);
    };

    for (let step = 0; step < 700; step++) {
      const [person, chance] = [dice.pick(people), dice.below(200)];
      const { typist } = person;
      if (chance < 110) press(person);
      else if (chance < 160)
        await typist.send({ isAnswered: chance % 5 > 0, meanwhile: () => chance % 2 && press(person) });
      else if (chance < 190) typist.hear();
      else if (chance < 193) typist.events = [];
      else if (chance < 197) await world.save(typist.name);
      else if (chance < 198) await world.restart();
      else if (chance < 199) await world.killInSave(typist.name, dice.pick(['before', 'after'] as const));
      else {
        expected.push([`disk${step}`, 'owner']);
        await world.editOnDisk('Foot', `Foot disk${step}`);
      }
    }
    for (const person of people) while (person.keys.length > 0) press(person);
    await world.settle();

    const saved = await world.grove.show(PATH);
    for (const { typist } of people) expect(`${typist.output}\n`).toBe(saved);
    expect((await world.credits()).sort()).toEqual(expected.sort());
  },
);
