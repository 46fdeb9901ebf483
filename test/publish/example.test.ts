import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Grove } from '../../src/grove.js';

const folder = mkdtempSync(join(tmpdir(), 'grove-example-'));
const warnings = [];
let grove: Grove;

beforeAll(async () => {
  await Grove.init(folder, { example: true });
  grove = await Grove.open(folder, { onWarning: (warning) => warnings.push(warning) });
});
afterAll(() => rmSync(folder, { recursive: true }));

test('the example is left with nothing to do', async () => {
  const nothing = { changed: [], stale: [], conflicts: [], problems: [], outdated: [] };
  expect(await grove.status()).toEqual({ branch: 'main', ...nothing });
  expect(await grove.save()).toMatchObject({ change: null, written: [] });
});

test('it builds to an article with its figure and footnote, and says that its history is made up', async () => {
  const { text } = await grove.build();
  expect(text).toMatch(/^# Why the tide comes twice\n\nThere is only one Moon/);
  expect(text).toContain('(#the-moon-stretches)');
  expect(text).toContain('made up');
  expect(text).not.toMatch(/<|Galileo|centrifugal/);
  const page = (await grove.build({ format: 'html' })).text;
  expect(page).toContain('src="data:image/svg+xml;base64,');
  expect(page).toContain('class="footnote-item"');
  expect(warnings).toEqual([]);
});

test('its introduction has a past: rejections with reasons, a detour and a waiting proposal', async () => {
  const log = await grove.log('intro.md');
  expect(log.map(({ status, model, branch }) => [status, model, branch])).toEqual([
    ['proposed', 'example-model', 'main'],
    ['current', null, 'main'],
    ['superseded', null, 'galileo'],
    ['superseded', null, 'main'],
    ['rejected', 'example-model', 'main'],
    ['rejected', 'example-model', 'main'],
    ['superseded', null, 'main'],
  ]);
  expect(log.slice(1).every(({ reasons }) => reasons.length > 0)).toBe(true);
  expect(await grove.proposals()).toMatchObject([{ id: log[0].id, dropped: [] }]);
  expect(await grove.pins('intro.md')).toHaveLength(2);
});

test('its history is a week of work by two roles, all in the past and in order', async () => {
  const changes = await grove.changes();
  const times = changes.map(({ time }) => Date.parse(time));
  expect(new Set(changes.map(({ author }) => author))).toEqual(new Set(['writer', 'editor']));
  expect(times).toEqual(times.toSorted((a, b) => b - a));
  expect(times[0]).toBeLessThan(Date.now());
});

test('it has a chain from the raw figures to a section', async () => {
  expect(await grove.tree('stretch.md')).toMatchObject([
    { embeds: [{ path: 'research/sums.md', embeds: [{ path: 'research/numbers.md' }] }] },
  ]);
});
