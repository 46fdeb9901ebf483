/** A quick writer goes on typing before the server has answered. */
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { doc, embed } from '../support/cli.js';
import { browserTest, eventually, press } from './browser.js';
import { LONG, writing } from './writing.js';

/** Holds back the next call of a route, until the function that it gives is called. */
async function delay(page: Page, name: string, outcome: 'continue' | 'abort' = 'continue') {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route(`**/api/${name}`, (route) => released.then(() => route[outcome]()), { times: 1 });
  return release;
}

async function judging() {
  const scene = await writing({ 'a.md': doc(LONG) });
  for (const n of [1, 5, 9]) await scene.grove.propose({ path: 'a.md', passage: `Paragraph ${n} ` }, `Part ${n}`);
  await press(scene.page, /3 edits wait/);
  await scene.page.locator('.docked:focus-within').waitFor();
  const reasons = async () =>
    (await scene.grove.log('a.md')).flatMap(({ status, reasons }) => (status === 'rejected' ? reasons : []));
  return { ...scene, reasons };
}

browserTest('a rewording that is begun before the accept is answered is all in the text', async () => {
  const { grove, page, keys } = await judging();
  const answer = await delay(page, 'accept');
  await keys('e');
  await page.keyboard.type('A weak ex');
  answer();
  await page.locator('.running .cm-focused').waitFor();
  await page.keyboard.type('cuse');
  await eventually(() => grove.show('a.md')).toContain('cuse');
  expect(await grove.show('a.md')).toBe(`${LONG.replace('Paragraph 1 ', 'A weak excuse ')}\n`);
  expect(await grove.proposals()).toHaveLength(2);
});

browserTest('it stays in its field if the accept fails, for another try', async () => {
  const { grove, page, keys } = await judging();
  const fail = await delay(page, 'accept', 'abort');
  await keys('e');
  await page.keyboard.type('A weak ex');
  fail();
  await page.locator('.docked[aria-busy="false"]').waitFor();
  await page.keyboard.type('cuse\n');
  await eventually(() => grove.show('a.md')).toContain('A weak excuse has');
});

browserTest.for([
  ['accept', 'a', []],
  ['reject', 'wflat\n', ['flat']],
] as const)('a reason that is begun during the last %s is for the next hunk', async ([route, first, before]) => {
  const { grove, page, reasons } = await judging();
  const answer = await delay(page, route);
  await page.keyboard.type(`${first}wtoo pl`);
  answer();
  await page.getByText('1 of 2').waitFor();
  await page.keyboard.type('ain, rather\n');
  await eventually(async () => (await reasons()).map(({ text }) => text).sort()).toEqual([
    ...before,
    'too plain, rather',
  ]);
  expect(await grove.proposals()).toMatchObject([{ hunks: [{ after: expect.stringContaining('Part') }] }]);
  expect(await grove.show('a.md')).toMatch(/Paragraph 5 .*Paragraph 9 /s);
});

browserTest('what is typed in a field while its last text is being taken stays there', async () => {
  const { grove, page } = await writing({ 'a.md': doc(LONG) });
  await press(page, 'Tray');
  const answer = await delay(page, 'pin');
  const field = page.getByRole('textbox', { name: 'A standing decision' });
  await field.pressSequentially('No jargon\nBritish spelling');
  answer();
  await eventually(() => grove.pins('a.md')).toMatchObject([{ text: 'No jargon' }]);
  await page.locator('.ask [aria-disabled="false"]').waitFor();
  expect(await field.inputValue()).toBe('British spelling');
});

browserTest('a rewording of a hunk that has no place in the text goes to the tray', async () => {
  const { grove, page, keys } = await writing({
    'main.md': embed('a.md#two'),
    'a.md': doc('# One\n\nUnshown words.\n\n# Two\n\nShown words.'),
  });
  await grove.propose({ path: 'a.md', passage: 'Unshown' }, 'Hidden');
  await press(page, /1 edit waits/);
  await page.locator('.docked:focus-within').waitFor();
  const answer = await delay(page, 'accept');
  await keys('e');
  await page.keyboard.type('Veiled');
  answer();
  await eventually(() => grove.tray('a.md')).toMatchObject([{ text: 'Veiled' }]);
});
