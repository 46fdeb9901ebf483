import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { expect, test } from 'vitest';
import { findLinks, splitDestination } from '../../src/document/links.js';
import { Grove, mergeText, tracePassage } from '../../src/index.js';
import { scratch } from '../support/project.js';

const ROOT = join(import.meta.dirname, '..', '..');
const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const manual = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));

test('every link in the manual leads somewhere, and the README lists every page', () => {
  const dead = ['README.md', 'CHANGELOG.md', 'SPEC.md', ...manual].flatMap((page) =>
    findLinks(read(page))
      .flatMap(({ destination }) => splitDestination(destination)?.path ?? [])
      .filter((path) => !existsSync(join(ROOT, dirname(page), path)))
      .map((path) => `${page}: ${path}`),
  );
  expect(dead).toEqual([]);
  expect(manual.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test("the library's page names every method, and its examples run against the built package", () => {
  const page = read('docs/library.md');
  const methods = Object.getOwnPropertyNames(Grove.prototype).filter((name) => !['constructor', 'root'].includes(name));
  expect(methods.filter((name) => !page.includes(`\`${name}(`))).toEqual([]);

  const cwd = scratch();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules', 'grove-writing'));
  writeFileSync(
    join(cwd, 'examples.mjs'),
    Array.from(page.matchAll(/^```js\n([\s\S]*?)^```/gm), ([, code]) => code).join('\n'),
  );
  const { stdout, stderr } = spawnSync(process.execPath, ['examples.mjs'], { cwd, encoding: 'utf8' });
  expect(stdout, stderr).toMatch(/tells the reader what to feel[\s\S]*Most coasts get two/);
});

test.each(['merging', 'passages'])('the example in %s.md gives the result that it shows', (name) => {
  const [, call, result] = /^(\w+\(.*\));\n\/\/ (.*)$/m.exec(read(`docs/${name}.md`))!;
  const evaluate = (code: string) =>
    runInThisContext(`(mergeText, tracePassage) => (${code})`)(mergeText, tracePassage);
  expect(evaluate(call)).toEqual(evaluate(result));
});

test('each command that the manual names exists', () => {
  const known = Array.from(read('docs/commands.md').matchAll(/^\| \[.*\) \| (.*) \|$/gm), ([, row]) =>
    row.split(', '),
  ).flat();
  const named = ['README.md', 'CHANGELOG.md', 'SPEC.md', ...manual].flatMap((page) =>
    Array.from(read(page).matchAll(/`grove ([a-z][a-z-]*)/g), ([, command]) => command),
  );
  expect(named.filter((command) => !known.includes(command))).toEqual([]);
});

test('the page of errors explains each code that there is, and no other', () => {
  const typed = Array.from(read('src/error-codes.ts').matchAll(/\| '([a-z-]+)'/g), ([, code]) => code);
  const explained = Array.from(read('docs/errors.md').matchAll(/^\| (`[^|]+)/gm), ([, cell]) =>
    cell.match(/[a-z-]+/g),
  ).flat();
  expect(explained.toSorted()).toEqual(typed.toSorted());
});
