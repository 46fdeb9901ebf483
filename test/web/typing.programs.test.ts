import { readFileSync, rmSync } from 'node:fs';
import fc from 'fast-check';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { Grove } from '../../src/index.js';
import { doc, project } from '../support/cli.js';
import {
  answer,
  browserTest,
  editor,
  eventually,
  press,
  profile,
  retype,
  saved,
  textIn,
  typeAtEnd,
} from './browser.js';
import { ui } from './server.js';

const AT = '#/document/intro.md';

async function writing() {
  const here = await project({ 'intro.md': doc('The sea rises. Then it falls.', 'A note.') });
  const [server, open] = [await ui(here), await profile()];
  const page = await open(server.url + AT);
  await editor(page).waitFor();
  return { here, server, open, page, output: () => here.grove('show', 'intro.md') };
}

/** Keeps the answers to a page's saves from it until `release`. `sent` resolves once the server has saved one. */
async function holdAnswers(page: Page) {
  let [release, wasSent] = [() => {}, () => {}];
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const sent = new Promise<void>((resolve) => {
    wasSent = resolve;
  });
  await page.route('**/api/edit', async (route) => {
    const response = await route.fetch();
    wasSent();
    await released;
    await route.fulfill({ response });
  });
  return { sent, release };
}

browserTest('an edit on disk appears while typing goes on, and the cursor stays put', async () => {
  const { here, page, output } = await writing();
  await typeAtEnd(page, ' And so');
  here.replace('intro.md', 'The sea', 'The grey sea');
  await eventually(() => textIn(page)).toContain('grey');
  await page.keyboard.type(' it goes.');
  await saved(page);
  expect(await output()).toBe('The grey sea rises. Then it falls. And so it goes.\n');
});

browserTest('what is typed while a save is in flight survives the merge that comes back', async () => {
  const { here, page, output } = await writing();
  const { sent, release } = await holdAnswers(page);
  await typeAtEnd(page, ' First');
  here.replace('intro.md', 'rises', 'climbs');
  await sent;
  await page.keyboard.type(', second');
  release();
  await eventually(() => textIn(page)).toContain('climbs');
  await page.keyboard.type(', third.');
  await saved(page);
  expect(await output()).toBe('The sea climbs. Then it falls. First, second, third.\n');
});

browserTest('two tabs type into one document and end the same', async () => {
  const { server, open, page, output } = await writing();
  const other = await open(server.url + AT);
  await editor(other).focus();
  await Promise.all([typeAtEnd(page, ' The end.'), other.keyboard.type('A start. ')]);
  await typeAtEnd(other, ' Another.', 'Notes below the output');
  const both = 'A start. The sea rises. Then it falls. The end.';
  for (const tab of [page, other]) await eventually(() => textIn(tab)).toBe(both);
  await eventually(() => textIn(page, 'Notes below the output')).toBe('A note. Another.');
  expect(await output()).toBe(`${both}\n`);
});

browserTest('a clash with the disk keeps both wordings, and is flagged', async () => {
  const { here, page } = await writing();
  await retype(page, 'The sea heaves. Then it falls.');
  here.replace('intro.md', 'rises', 'climbs');
  await page.getByRole('article', { name: 'Conflict in intro.md' }).waitFor();
  for (const word of ['heaves', 'climbs']) await eventually(() => textIn(page)).toContain(word);
});

browserTest('a save does not eat the space or the blank line that was just typed', async () => {
  const { here, page, output } = await writing();
  for (const text of [' One ', 'two.\n\n', 'Three.']) {
    await typeAtEnd(page, text);
    await page.keyboard.press('ControlOrMeta+s');
    await saved(page);
  }
  expect(await output()).toBe('The sea rises. Then it falls. One two.\n\nThree.\n');
  expect(here.read('intro.md')).toMatch(/<\/output>\n\nA note\.\n$/);
});

browserTest('closing the tab saves what was typed, and a later tab does not bring it back once removed', async () => {
  const { here, server, open, page, output } = await writing();
  await typeAtEnd(page, ' Last words.');
  await page.close({ runBeforeUnload: true });
  await eventually(output).toContain('Last words.');

  here.replace('intro.md', ' Last words.', ' Better ones.');
  const later = await open(server.url + AT);
  await eventually(() => textIn(later)).toContain('Better ones.');
  await eventually(() => later.evaluate(() => localStorage.length)).toBe(0);
  expect(await output()).toBe('The sea rises. Then it falls. Better ones.\n');
});

browserTest('text typed while the server is dead outlives its tab, and merges when the server is back', async () => {
  const { here, server, open, page, output } = await writing();
  await server.stop('SIGKILL');
  await page.getByText('Grove has stopped.').waitFor();
  await typeAtEnd(page, ' Typed in the dark.');
  const warned = page.waitForEvent('dialog');
  await page.close({ runBeforeUnload: true });
  await (await warned).accept();

  here.replace('intro.md', 'rises', 'climbs');
  await open((await ui(here)).url);
  await eventually(output).toBe('The sea climbs. Then it falls. Typed in the dark.\n');
});

browserTest('a tab that stayed open carries on with the next run', async () => {
  const { here, server, open, page, output } = await writing();
  await server.stop();
  await typeAtEnd(page, ' Still here.');
  const { url } = await ui(here);
  await open(url);
  await eventually(output).toContain('Still here.');
  await saved(page);
  expect(page.url()).toBe(url + AT);
});

browserTest('the text follows the server to another port', async () => {
  const { here, server, page, output } = await writing();
  const next = await ui(here);
  expect(next.port).not.toBe(server.port);
  await server.stop('SIGKILL');
  await typeAtEnd(page, ' Carried over: 100% & more.');
  await answer(page, 'Its new address', next.url);
  await eventually(output).toContain('Carried over: 100% & more.');
  await eventually(() => page.url()).toBe(next.url + AT);
  await eventually(() => textIn(page)).toContain('Carried over');
});

browserTest('typing in a file that is removed meanwhile brings the file back', async () => {
  const { here, page } = await writing();
  await typeAtEnd(page, ' Not so fast.');
  rmSync(here.path('intro.md'));
  await here.grove('save');
  await page.keyboard.type(' Really.');
  await saved(page);
  expect(here.read('intro.md')).toContain('Then it falls. Not so fast. Really.');
});

browserTest('typing follows a file that is moved meanwhile', async () => {
  const { here, page } = await writing();
  await typeAtEnd(page, ' On the move.');
  await here.grove('mv', 'intro.md', 'opening.md');
  await page.getByRole('heading', { name: 'opening.md' }).waitFor();
  await page.keyboard.type(' Still.');
  await eventually(() => here.read('opening.md')).toContain('On the move. Still.');
});

browserTest('words in flight survive when the file loses its output block', async () => {
  const { here, page } = await writing();
  const { sent, release } = await holdAnswers(page);
  await typeAtEnd(page, ' Early.');
  here.replace('intro.md', '</output>', '');
  await sent;
  await page.keyboard.type(' Late.');
  release();
  await saved(page);
  for (const word of ['Early.', 'Late.', 'A note.']) expect(here.read('intro.md')).toContain(word);
});

browserTest(
  'two tabs and another program save at random, and every word ends up in the file and in both tabs',
  async () => {
    const here = await project({ 'intro.md': doc('Top.\n\nMiddle.\n\nBottom.') });
    const [{ url }, open] = [await ui(here), await profile()];
    const tabs = [await open(url + AT), await open(url + AT)];
    const written = { top: 'Top.', middle: 'Middle.', bottom: 'Bottom.' };
    const saves = fc.sample(fc.nat(3), { seed: 6, numRuns: 200 });
    const write = async (tab: Page, part: 'top' | 'bottom', keys: string[]) => {
      await editor(tab).focus();
      for (const key of keys) await tab.keyboard.press(key);
      for (const letter of ' one two three four five six seven') {
        await tab.keyboard.type(letter, { delay: 30 });
        written[part] += letter;
        if (saves.pop() === 0) await tab.keyboard.press('ControlOrMeta+s');
      }
    };
    const editBeside = async () => {
      const grove = await Grove.open(here.root, { author: 'editor' });
      for (const word of [' red', ' green', ' blue']) {
        const { at, output } = await grove.document('intro.md');
        await grove.edit('intro.md', { at, output: output!.replace(written.middle, written.middle + word) });
        written.middle += word;
      }
    };
    await Promise.all(tabs.map((tab) => editor(tab).waitFor()));
    await Promise.all([
      write(tabs[0]!, 'top', ['End']),
      write(tabs[1]!, 'bottom', ['ControlOrMeta+End']),
      editBeside(),
    ]);

    const all = Object.values(written).join('\n\n');
    for (const tab of tabs) await eventually(() => textIn(tab)).toBe(all);
    expect(here.read('intro.md')).toContain(all);
  },
);

browserTest('text that Grove refuses stays, can be downloaded, and is saved once it can be', async () => {
  const { here, page, output } = await writing();
  here.write({ '.grove/config.json': '{ not settings' });
  await typeAtEnd(page, ' Held back.');
  await page.getByText('Your text is not saved yet.').waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download my text')]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('Then it falls. Held back.');
  rmSync(here.path('.grove/config.json'));
  await saved(page);
  expect(await output()).toContain('Held back.');
});

browserTest('Ctrl-Shift-Z redoes on Windows too', async () => {
  const { page, output } = await writing();
  await page.addInitScript(() => Object.defineProperty(navigator, 'platform', { value: 'Win32' }));
  await page.reload();
  await typeAtEnd(page, ' Again.');
  await page.keyboard.press('Control+z');
  expect(await textIn(page)).not.toContain('Again.');
  await page.keyboard.press('Control+Shift+Z');
  expect(await textIn(page)).toContain('Again.');
  await eventually(output).toContain('Again.');
});
