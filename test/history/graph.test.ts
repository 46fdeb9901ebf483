import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkChange, isSafePath } from '../../src/history/checks.js';
import { Tree } from '../../src/store/tree.js';
import { project } from '../support/project.js';

test('the index agrees with a walk of the parents, on any graph and with any clocks', async () => {
  const { grove } = await project();
  const steps = fc.array(fc.record({ picks: fc.array(fc.nat(), { maxLength: 3 }), time: fc.nat(20) }), {
    minLength: 2,
    maxLength: 25,
  });
  const property = fc.asyncProperty(steps, (plan) =>
    grove.project.read(({ history }) => {
      const ancestors = new Map<string, Set<string>>();
      plan.forEach(({ picks, time }, index) => {
        const known = [...ancestors.keys()];
        const parents = [...new Set(picks.flatMap((pick) => known[pick % known.length] ?? []))];
        const id = history.add({ parents, time, tree: Tree.empty, log: [], author: 'writer', message: `${index}` });
        ancestors.set(id, new Set([id, ...parents.flatMap((parent) => [...ancestors.get(parent)!])]));
      });
      const { graph } = history;
      for (const [a, ofA] of ancestors) {
        for (const [b, ofB] of ancestors) {
          const shared = [...ofA].filter((id) => ofB.has(id));
          const bases = shared.filter((id) => !shared.some((other) => other !== id && ancestors.get(other)!.has(id)));
          const between = graph.between([a], [b]);
          expect([
            graph.isAncestor(a, b),
            graph
              .bases(graph.node(a).reach, graph.node(b).reach)
              .map(({ id }) => id)
              .sort(),
            between.toSorted(),
            between.some((id, at) => between.slice(at + 1).some((later) => ancestors.get(id)!.has(later))),
          ]).toEqual([ofB.has(a), bases.sort(), [...ofB].filter((id) => !ofA.has(id)).sort(), false]);
        }
      }
    }),
  );
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test('a clock must be its parents joined, plus one for its author', () => {
  const clock = (counts: object) => new Map(Object.entries(counts));
  const check =
    (counts: object, ...parents: object[]) =>
    () =>
      checkChange('0'.repeat(64), { author: 'a', clock: clock(counts) } as never, parents.map(clock));
  expect(check({ a: 2, b: 1 }, { a: 1, b: 1 })).not.toThrow();
  expect(check({ a: 1, b: 1 }, { a: 1 }, { b: 1 })).not.toThrow();
  for (const counts of [{ a: 1, b: 1 }, { a: 2 }, { a: 9, b: 1 }, { a: 2, b: 2 }]) {
    expect(check(counts, { a: 1, b: 1 })).toThrow(/clock/);
  }
});

test('a safe path stays in the project on every system', () => {
  const unsafe = [
    '',
    '/a',
    '../a',
    'a/../../b',
    'a//b',
    'a\\..\\..\\b',
    'C:\\a',
    '.git/x',
    'a/.GiT/x',
    '.grove',
    '.git./x',
    'GIT~1/x',
    '.g\u200cit/x',
    '.git::$INDEX_ALLOCATION/x',
  ];
  expect(unsafe.filter(isSafePath)).toEqual([]);
  const safe = ['a.md', '.github/x.yml', '.gitignore', 'Part 1: Start.md', '..a', 'a/b..c'];
  expect(safe.filter(isSafePath)).toEqual(safe);
});
