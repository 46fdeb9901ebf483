import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderFile } from '../../src/view/file.js';
import { spliceEmbeds } from '../../src/view/splice.js';
import { doc, project, root } from '../support/project.js';

test('swapping the changed embeds of a root gives the bytes of drawing it afresh', async () => {
  const parts = ['a.md', 'sub/b.md', 'c.md'];
  const writer = await project({ 'main.md': root(...parts), ...Object.fromEntries(parts.map((p) => [p, doc(p)])) });
  const words = fc.constantFrom('Plain.', 'Café.', '![](p.png)', '', '```', '<!--', '-->', '</embed>', '</output>');
  const edits = fc.tuple(fc.constantFrom(...parts), fc.array(words, { maxLength: 2 }));
  let spliced = 0;
  for (const [path, lines] of fc.sample(edits, { seed: 1, numRuns: 40 })) {
    const bytes = writer.bytes('main.md');
    await writer.grove.accept((await writer.grove.propose(path, `${lines.join('\n\n')}\n\nEnd.`)).id);
    await writer.grove.project.read((session) => {
      const { head } = session;
      const entry = head.tree.at('main.md')!;
      expect(writer.read('main.md')).toBe(renderFile(head, entry).toString());
      if (spliceEmbeds(bytes, session.at('HEAD~1'), head, entry)) spliced++;
    });
  }
  expect(spliced).toBeGreaterThan(5);
});
