/** A project that is open in the Write view, and a writer's hands on it. */
import type { Page } from 'playwright-core';
import { Grove } from '../../src/index.js';
import { doc, embed, folder } from '../support/cli.js';
import { modelServer, type Script } from '../support/model-server.js';
import { editor, eventually, profile } from './browser.js';
import { ui } from './server.js';

export const ARTICLE = 'The article';

export const FILES = {
  'main.md': `# Tides\n\n${embed('intro.md')}\n${embed('coasts.md')}`,
  'intro.md': doc('The sea rises twice a day.', 'Start on a beach.'),
  'coasts.md': doc('Coasts differ.\n\nSome *barely* stir.'),
  'moon.md': doc('The Moon is sixty radii away.'),
};

export const LONG = Array.from({ length: 12 }, (_, n) => `Paragraph ${n} has a few more words in it.`).join('\n\n');

/** Runs in the page. False if the article does not have the words yet. */
function selectWords(content: HTMLElement, words: string): boolean {
  const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
  const letters: [Node, number][] = [];
  let text = '';
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (node.parentElement!.closest('[contenteditable="false"]')) continue;
    for (let at = 0; at < node.textContent!.length; at++) letters.push([node, at]);
    text += node.textContent;
  }
  const [first, last] = [letters[text.indexOf(words)], letters[text.indexOf(words) + words.length - 1]];
  if (!first || !last) return false;
  content.focus();
  getSelection()!.setBaseAndExtent(...first, last[0], last[1] + 1);
  return true;
}

export function hands(page: Page) {
  const keys = async (...names: string[]) => {
    for (const name of names) await page.keyboard.press(name);
  };
  const select = async (words: string) => {
    const isOffered = () => page.getByRole('toolbar', { name: 'For this passage' }).isVisible();
    await eventually(async () => (await editor(page, ARTICLE).evaluate(selectWords, words)) && isOffered()).toBe(true);
    await page.evaluate(() => new Promise(requestAnimationFrame));
  };
  return {
    keys,
    select,
    /** Opens one of a passage's tools by its key. */
    async tool(words: string, key: string) {
      await select(words);
      await keys('ControlOrMeta+Enter', key);
    },
    /** Presses a key at the foot of the page once the keyboard is there, answers what that asks, and waits for the outcome. */
    async judge(key: string, said?: string) {
      await page.locator('.docked[aria-busy="false"]:focus-within').waitFor();
      await keys(key);
      if (said !== undefined) {
        await keys('ControlOrMeta+a');
        await page.keyboard.insertText(said);
        await keys('Enter');
        await page.locator('.docked .ask').waitFor({ state: 'detached' });
      }
      await page.locator('.docked[aria-busy="true"]').waitFor({ state: 'detached' });
    },
  };
}

/** With `replies`, the project has a model that gives them. */
export async function writing(files: Record<string, string> = FILES, { replies }: { replies?: Script[] } = {}) {
  const [here, model] = [folder(files), await modelServer(...(replies ?? []))];
  const grove = await Grove.init(here.root, { author: 'writer' });
  if (replies) await here.grove('config', 'model', 'anthropic:some-model');
  const [server, openTab] = await Promise.all([ui(here, [], { env: model.env }), profile()]);
  const page = await openTab(server.url);
  await page.locator('.running .cm-focused').waitFor();
  return { here, grove, model, server, openTab, page, ...hands(page) };
}
