import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blocksOf } from '../../src/history/blocks.js';
import { blockText } from '../../src/view/file.js';
import { doc, embed, project, root, type Writer } from '../support/project.js';

/** Everything that `log`, `show` and `restore` can give back. */
function everythingKept({ grove }: Writer) {
  return grove.project.read(({ history }) =>
    history.graph
      .between([], history.branches.heads())
      .flatMap((id) => {
        const snapshot = history.snapshot(id);
        const logged = history.objects
          .change(id)
          .log.map((entry) => (entry?.kind === 'attempt' ? history.objects.text(entry.blob) : JSON.stringify(entry)));
        return [
          ...logged,
          ...snapshot.tree.entries.flatMap((entry) =>
            blocksOf(entry).map((block) => blockText(snapshot, entry, block)),
          ),
        ];
      })
      .join('\n'),
  );
}

const ACTS = [
  'type',
  'type',
  'type',
  'type',
  'type',
  'cut',
  'buffer',
  'copy',
  'rename',
  'delete',
  'propose',
  'judge',
  'switch',
  'merge',
  'take',
  'undo',
  'redo',
  'resolve',
  'save',
];
const step = fc.record({
  act: fc.constantFrom(...ACTS),
  file: fc.noBias(fc.nat(999)),
  place: fc.noBias(fc.nat(999)),
  saves: fc.boolean(),
});

test('whatever is typed, wherever, and whatever happens next, every word is kept and the files settle', async () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 40 }), async (steps) => {
    const writer = await project({
      'a.md': doc('One two. Three four.\n\nFive ![](p.png) six.', `Notes.\n\n${embed('sub/b.md')}`),
      'sub/b.md': doc('Seven eight. Nine ten.'),
      'plain.md': 'Plain words.\n\nMore of them.\n',
      'main.md': `# Title\n\n${root('a.md', 'sub/b.md')}`,
    });
    const { grove } = writer;
    for (const name of ['one', 'two']) await grove.branch(name);
    const typed: string[] = [];
    const buffers = new Map<string, string>();
    const refusal = (error) => {
      if (!/^(nothing-to|no-conflict|not-found|wrong-shape|unknown-side)/.test(error.code)) throw error;
    };

    for (const [count, { act, file, place, saves }] of steps.entries()) {
      // A writer may destroy their own unsaved words, which is no fault of Grove's.
      if (['cut', 'buffer', 'delete'].includes(act)) await grove.save();
      const paths = (await grove.files()).map(({ path }) => path).filter(writer.has);
      const path = paths[file % paths.length];
      if (!path) break;
      const word = `word${count}x`;
      const branch = ['main', 'one', 'two'][place % 3];
      const rewrite = (text: string, change: (line: string) => string, fits = (_: string) => true) => {
        const lines = text.split('\n');
        const places = [...lines.keys()].filter((at) => fits(lines[at]));
        const at = places[place % places.length];
        writer.write({
          [path]: at === undefined ? `${text}${change('')}` : lines.with(at, change(lines[at])).join('\n'),
        });
      };
      const type = (text: string) => {
        rewrite(
          text,
          (line) => `${line} ${word}`.trimStart(),
          (line) => !/^(id:|[<|=>]{7})/.test(line),
        );
        buffers.set(path, writer.read(path));
        typed.push(word);
      };
      const acts = {
        type: () => type(writer.read(path)),
        buffer: () => type(buffers.get(path) ?? writer.read(path)),
        cut: () => rewrite(writer.read(path), () => ''),
        copy: () => writer.write({ [`copy${count}.md`]: writer.read(path) }),
        rename: () => writer.rename(path, `${place % 2 ? 'sub/' : ''}moved${count}.md`),
        delete: () => writer.remove(path),
        propose: () => grove.propose(path, `Try ${word}.`, { why: 'a try' }).then(() => typed.push(word)),
        judge: async () => {
          const log = await grove.log(path);
          const { id } = log[place % log.length] ?? {};
          if (id) await (place % 2 ? grove.accept(id) : grove.reject(id, { why: 'no' }));
        },
        switch: () => grove.switch(branch),
        merge: () => grove.merge(branch),
        take: () => grove.merge(branch, { only: [path] }),
        undo: () => grove.undo(),
        redo: () => grove.redo(),
        resolve: () => grove.resolve(path, { take: ['both', 'base', '1'][place % 3] }),
        save: () => grove.save(),
      };
      await Promise.resolve(acts[act]()).catch(refusal);
      if (saves) await grove.save();
    }

    await grove.save();
    expect(await grove.save()).toMatchObject({ change: null, written: [] });
    expect(await grove.status()).toMatchObject({ changed: [], outdated: [] });
    const kept = await everythingKept(writer);
    expect(typed.filter((word) => !kept.includes(word))).toEqual([]);
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 10),
    endOnFailure: true,
  });
});
