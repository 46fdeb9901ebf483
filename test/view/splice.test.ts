import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderFile } from '../../src/view/file.js';
import { spliceEmbeds } from '../../src/view/splice.js';
import { doc, project, root } from '../support/project.js';

const parts = ['a.md', 'sub/b.md', 'c.md'];

test.each([
  ['a root', root(...parts)],
  ['a document', doc('# Title', root(...parts))],
])('swapping the changed embeds of %s gives the bytes of drawing it afresh', async (_, main) => {
  const writer = await project({ 'main.md': main, ...Object.fromEntries(parts.map((p) => [p, doc(p)])) });
  const words = fc.constantFrom('Plain.', 'Café.', '![](p.png)', '', '```', '<!--', '-->', '</embed>', '</output>');
  const edits = fc.tuple(fc.constantFrom(...parts), fc.array(words, { maxLength: 2 }));
  let spliced = 0;
  for (const [path, lines] of fc.sample(edits, { seed: 1, numRuns: 40 })) {
    const [bytes, [{ id: change }]] = [writer.bytes('main.md'), await writer.grove.changes({ limit: 1 })];
    if (lines.length === 0) await writer.grove.note('main.md', `Looked at ${path}.`);
    await writer.grove.accept((await writer.grove.propose(path, `${lines.join('\n\n')}\n\nEnd.`)).id);
    await writer.grove.project.read((session) => {
      const { head } = session;
      const entry = head.tree.at('main.md')!;
      expect(writer.read('main.md')).toBe(renderFile(head, entry).toString());
      const swapped = spliceEmbeds(bytes, session.at(change), head, entry);
      if (swapped) expect(swapped.toString()).toBe(writer.read('main.md'));
      if (swapped) spliced++;
    });
  }
  expect(spliced).toBeGreaterThan(5);
});
