/** A tab has its own copy of the text, which `erase` cannot reach. It must not put that copy back. */
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import type { Grove } from '../../src/index.js';
import { doc, embed } from '../support/cli.js';
import { browserTest, eventually, textIn, typeAtEnd } from './browser.js';
import { ui } from './server.js';
import { ARTICLE, writing } from './writing.js';

const FILES = {
  'main.md': `${embed('intro.md')}\n${embed('key.md')}`,
  'intro.md': doc('The sea rises.'),
  'key.md': doc('The password is Swordfish until Friday.', 'Swordfish was her idea.'),
};

const erase = (grove: Grove) => grove.erase({ text: 'Swordfish', yes: true, force: true });

/** Gives the function that lets the page save again. */
async function stopSaves(page: Page) {
  await page.route('**/api/edit', (route) => route.abort());
  return async () => {
    await page.unroute('**/api/edit');
    await page.keyboard.press('ControlOrMeta+s');
  };
}

browserTest('erased words leave a section that nobody is typing in', async () => {
  const { grove, page } = await writing(FILES);
  await eventually(() => textIn(page, ARTICLE)).toContain('Swordfish');
  await erase(grove);
  await eventually(() => textIn(page, ARTICLE)).toContain('The password is [erased] until Friday.');
});

browserTest('unsent typing is saved without the words that were erased around it', async () => {
  const { here, grove, page } = await writing(FILES);
  const resume = await stopSaves(page);
  await typeAtEnd(page, ' Or Monday.', ARTICLE);
  await erase(grove);
  await resume();
  await eventually(() => grove.show('key.md')).toContain('Or Monday.');
  expect(await grove.show('key.md')).toBe('The password is [erased] until Friday. Or Monday.\n');
  expect(here.read('key.md')).not.toContain('Swordfish');
  await eventually(() => textIn(page, ARTICLE)).toContain('[erased] until Friday. Or Monday.');
});

browserTest('so is what a closed tab left unsent, though it had copied those words', async () => {
  const { here, grove, server, page, openTab } = await writing(FILES);
  await server.stop('SIGKILL');
  await page.getByText('Grove has stopped.').waitFor();
  await typeAtEnd(page, ' Yes, Swordfish.', ARTICLE);
  page.once('dialog', (dialog) => dialog.accept());
  await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);
  await erase(grove);
  await openTab((await ui(here)).url);
  await eventually(() => grove.show('key.md')).toContain('Yes,');
  expect(await grove.show('key.md')).toBe('The password is [erased] until Friday. Yes, [erased].\n');
});

browserTest('words that were saved with no answer, and then erased, are not saved again', async () => {
  const { grove, page } = await writing({ 'a.md': doc('The sea rises.') });
  await page.route('**/api/edit', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.insertText(' Swordfish.');
  await eventually(() => grove.show('a.md')).toContain('Swordfish');
  const resume = await stopSaves(page);
  await page.keyboard.type(' It falls.');
  await erase(grove);
  await resume();
  await eventually(() => grove.show('a.md')).toContain('It falls.');
  expect(await grove.show('a.md')).toBe('The sea rises. [erased]. It falls.\n');
});

browserTest('of an erased file, only the unsent words come back', async () => {
  const { here, grove, page } = await writing(FILES);
  const resume = await stopSaves(page);
  await typeAtEnd(page, ' Or Monday.', ARTICLE);
  await grove.erase({ file: 'key.md', yes: true });
  await resume();
  await eventually(() => grove.show('key.md').catch(() => '')).toContain('Or Monday.');
  expect(here.read('key.md')).not.toMatch(/password|Swordfish|idea/);
});

browserTest('erased words that are typed again are saved', async () => {
  const { grove, page } = await writing(FILES);
  await erase(grove);
  await eventually(() => textIn(page, ARTICLE)).toContain('[erased]');
  await typeAtEnd(page, ' Swordfish is a fish.', ARTICLE);
  await eventually(() => grove.show('key.md')).toBe('The password is [erased] until Friday. Swordfish is a fish.\n');
});
