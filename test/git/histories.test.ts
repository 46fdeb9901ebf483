import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderFile } from '../../src/view/file.js';
import { bare, git } from './system-git.js';
import { cloned } from './writers.js';

const PATHS = ['a.md', 'b.md', 'A.md', 'c', 'c/a.md', 'c/d/b.md', 'p.png'];
const TEXTS = ['', 'One.\n', 'One.\nTwo.\nThree.\n', 'One.\nTwo.\nFour.', 'One.\r\nTwo.\r\n', '\0\x01'];

const step = fc.record({
  parents: fc.array(fc.nat(5), { maxLength: 3 }),
  /** A path gets a text, another parent's text, or goes. */
  edits: fc.array(fc.tuple(fc.constantFrom(...PATHS), fc.oneof(fc.constantFrom(...TEXTS, undefined), fc.nat(2)))),
});

test('whatever a plain history does, each change holds exactly the files of its commit', async () => {
  for (const steps of fc.sample(fc.array(step, { minLength: 60, maxLength: 60 }), { seed: 7, numRuns: 4 })) {
    const trees: Map<string, string>[] = [];
    const script = steps.map(({ parents: back, edits }, at) => {
      const parents = [...new Set(back.map((steps) => at - 1 - steps))].filter((parent) => parent >= 0);
      const tree = new Map(trees[parents[0]]);
      for (const [path, choice] of edits) {
        const text = typeof choice === 'number' ? trees[parents[choice]]?.get(path) : choice;
        for (const other of tree.keys())
          if (`${other}/`.startsWith(`${path}/`) || path.startsWith(`${other}/`)) tree.delete(other);
        if (text !== undefined) tree.set(path, text);
      }
      trees.push(tree);
      return [
        `commit refs/heads/b${at}\nmark :${at + 1}\ncommitter Gita <> ${at} +0000\ndata <<.\n${at}\n.`,
        ...parents.map((parent, place) => `${place === 0 ? 'from' : 'merge'} :${parent + 1}`),
        'deleteall',
        ...Array.from(tree, ([path, text]) => `M 644 inline ${path}\ndata ${text.length}\n${text}`),
      ].join('\n');
    });
    const remote = bare();
    git(remote, 'fast-import', { input: `${script.join('\n')}\n` });

    const found = await (await cloned(remote)).api.project.read(({ history }) => {
      return history.graph.between([], history.branches.heads()).map((id) => {
        const snapshot = history.snapshot(id);
        const files = snapshot.tree.entries.map((entry) => [entry.path, String(renderFile(snapshot, entry))] as const);
        return [Number(history.objects.change(id).message), new Map(files)] as const;
      });
    });
    expect(new Map(found)).toEqual(new Map(trees.entries()));
  }
});
