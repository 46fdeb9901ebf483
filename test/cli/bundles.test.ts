import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundle } from '../../cli/scripts/bundle.js';
import manifest from '../../package.json' with { type: 'json' };
import { doc, embed, folder, project } from '../support/cli.js';

const nameOf = (path: string) => JSON.parse(readFileSync(`${path}/package.json`, 'utf8'));

test('each package is in one script, and the command shows the licence of each', async () => {
  const all = [...(await bundle()).packages.values()].flat();
  expect(all.filter((path, at) => all.indexOf(path) !== at)).toEqual([]);
  const text = await folder().grove('--licences');
  expect(all.map(nameOf).filter(({ name, version }) => !text.includes(`\n${name} ${version} (`))).toEqual([]);
  expect(text).toMatch(/@codemirror\/view [\d.]+ \(MIT\)\n=+\n\nMIT License/);
});

test("the native addon that is installed is the one that Level's bundled code was written for", () => {
  expect(manifest.dependencies['classic-level']).toBe(nameOf('node_modules/classic-level').version);
});

test('an everyday command loads only the scripts that it needs', async () => {
  const here = await project({ 'intro.md': doc('The tide is high.'), 'main.md': embed('intro.md') });
  // Each script that is loaded leaves its compiled code in the cache.
  const loadedBy = async (...args: string[]) => {
    const cache = folder().root;
    expect((await here.run(args, { env: { XDG_CACHE_HOME: cache } })).code).toBe(0);
    return readdirSync(`${cache}/grove`)
      .map((name) => /(\w+)\.cjs/.exec(name)?.[1])
      .sort();
  };
  expect(await loadedBy('--version')).toEqual(['main']);
  expect(await loadedBy('status')).toEqual(['folder', 'main']);
  expect(await loadedBy('show', 'intro.md')).toEqual(['log', 'main']);
  expect(await loadedBy('grep', 'tide')).toEqual(['log', 'main', 'mining']);
  here.write({ 'intro.md': here.read('intro.md').replace('high', 'low') });
  expect(await loadedBy('save')).toEqual(['folder', 'main', 'save']);
});
