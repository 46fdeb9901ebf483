import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ago } from '../../cli/print/phrases.js';
import { widthOf } from '../../cli/terminal/layout.js';
import { doc, project } from '../support/cli.js';

/** Ids and times differ from run to run. */
const steady = (log) => log.replace(/\b[0-9a-f]{8}\b/g, '········').replace(/just now|\d+ minutes? ago/g, 'now');

test("a file's log reads like a lab notebook", async () => {
  const here = await project({ 'intro.md': doc('Writing leaves a lot behind.') });
  const { id } = await here.json('try', 'intro.md', '--model', 'some-model', '--instruction', 'punchier', {
    input: 'Drafts, unleashed!',
  });
  await here.grove('reject', id, '--why', 'an advert', '--author', 'editor');
  here.replace('intro.md', 'Writing leaves a lot behind.', 'Most drafts are never read.');
  await here.grove('save', '-m', 'a claim');
  expect(steady(await here.grove('log', 'intro.md'))).toBe(`intro.md · 3 attempts · 1 author

● ········  current   writer · now
│ Most drafts are never read.
│ why: a claim
│
✗ ········  rejected  some-model for writer · now
│ Drafts, unleashed!
│ asked: punchier
│ why (editor): an advert
│
○ ········  writer · now
  Writing leaves a lot behind.
`);
});

test('of a long text it shows what changed, not the opening again', async () => {
  const paragraphs = Array.from(
    { length: 60 },
    (_, n) => `Paragraph ${n} goes on for a while, as paragraphs do. 段落。`,
  );
  const here = await project({ 'post.md': doc(paragraphs.join('\n\n')) });
  here.replace('post.md', 'Paragraph 41 goes on', 'Paragraph 41 rambles on');
  await here.grove('save');
  const log = await here.grove('log', 'post.md', '-n', '1');
  expect(log).toContain('[-goes-]{+rambles+}');
  expect(log).not.toContain('Paragraph 0');
  const whole = (await here.grove('log', 'post.md')).split('\n');
  expect(whole.length).toBeLessThan(14);
  expect(Math.max(...whole.map(widthOf))).toBeLessThanOrEqual(80);
});

test('an excerpt joins hard-wrapped prose, and leaves a list as it is', async () => {
  const wrapped =
    'The harbour was dredged in the spring, and the first ship came in\nbefore anyone had thought to light the lamps, well before dawn.\n- coal\n- salt';
  const here = await project({ 'post.md': doc(`${'An earlier paragraph. '.repeat(30)}\n\n${wrapped}`) });
  here.replace('post.md', 'before anyone', 'before somebody');
  here.replace('post.md', 'dawn', 'noon');
  await here.grove('save');
  expect(await here.grove('log', 'post.md', '-n', '1')).toMatch(
    /came in before \[-anyone[^\n]*\n[^\n]*noon\+\}\.\n│ - coal\n│ - salt/,
  );
  expect(await here.grove('log', 'post.md', '-n', '1', '-p')).toContain('came in\n│ before');
});

test('a long log reads the same whether its excerpts are kept, behind, damaged or gone', async () => {
  const here = await project({ 'post.md': doc(`First words. ${'More of the same. '.repeat(2000)}`) });
  await here.grove('log', 'post.md');
  const [kept] = readdirSync(here.path('.grove/cache')).map((name) => `.grove/cache/${name}`);
  here.replace('post.md', 'First', 'Opening');
  await here.grove('save');
  const log = async () => steady(await here.grove('log', 'post.md'));
  const expected = await log();
  expect(expected).toMatch(/\[-First-\]\{\+Opening\+\}[\s\S]*First words/);
  expect(await log()).toBe(expected);
  const bytes = readFileSync(here.path(kept));
  bytes.write('Wrong', bytes.indexOf('First words'));
  here.write({ [kept]: bytes });
  expect(await log()).toBe(expected);
  rmSync(here.path(kept));
  expect(await log()).toBe(expected);
});

test('the changes are drawn as a graph', async () => {
  const here = await project({ 'a.md': doc('A.'), 'b.md': doc('B.') });
  await here.grove('switch', '-c', 'detour');
  here.replace('a.md', 'A.', 'A, again.');
  await here.grove('switch', 'main');
  here.replace('b.md', 'B.', 'B, again.');
  await here.grove('merge', 'detour');
  const log = await here.grove('log');
  const graph = log.split('\n').map((line) => /^[^\p{L}\d]*/u.exec(line)[0].trimEnd());
  expect(graph.slice(0, 2)).toEqual(['●', '├─╮']);
  expect(graph.filter((row) => row.includes('○')).sort()).toEqual(['│ ○', '○', '○ │']);
  expect(graph).toContain('├─╯');
  expect(log).toMatch(/○.* · detour\n/);
});

test.each([
  ['2026-03-20T11:59:30Z', 'just now'],
  ['2026-03-20T11:59:00Z', '1 minute ago'],
  ['2026-03-20T09:30:00Z', '2 hours ago'],
  ['2026-03-19T09:00:00Z', 'yesterday'],
  ['2026-03-17T09:00:00Z', '3 days ago'],
  ['2025-01-05T09:00:00Z', '2025-01-05 09:00'],
  ['2031-01-05T09:00:00Z', '2031-01-05 09:00'],
])('at noon on 20 March 2026, %s is "%s"', (time, said) => {
  expect(ago(time, Date.parse('2026-03-20T12:00:00Z'))).toBe(said);
});
