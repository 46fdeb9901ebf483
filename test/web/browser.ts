import type { Browser, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { findChromium, launchChromium } from './chromium.js';

const isSkipped = !findChromium() && process.env.GROVE_REQUIRE_BROWSER !== '1';
if (isSkipped)
  process.stderr.write('Browser tests were skipped: no Chromium on the PATH, and none named in CHROMIUM.\n');

export const browserTest = test.skipIf(isSkipped);

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** A browser profile of its own. The test fails if a page throws, breaks the page's policy, or asks another host. */
export async function profile(options: { breaksPolicy?: boolean } = {}) {
  browser ??= launchChromium();
  const context = await (await browser).newContext({
    viewport: { width: 1300, height: 850 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  context.setDefaultTimeout(45_000);
  const faults: string[] = [];
  context.on('weberror', (error) => faults.push(String(error.error().stack)));
  context.on('console', (message) => {
    if (!options.breaksPolicy && /Content Security Policy/i.test(message.text())) faults.push(message.text());
  });
  context.on('request', (request) => {
    const isOwn = /^(?:http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url());
    if (!isOwn) faults.push(`A request to ${request.url()}`);
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return async (url: string) => {
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

export const open = async (url: string) => (await profile())(url);

export const eventually = <T>(read: () => T | Promise<T>) => expect.poll(read, { timeout: 45_000, interval: 100 });

export const view = (page: Page, name: string) =>
  page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name }).click();
export const press = (within: Pick<Page, 'getByRole'>, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true }).click();
export const editor = (page: Page, name = 'Output') => page.getByRole('textbox', { name, exact: true });

export async function textIn(page: Page, name = 'Output') {
  await editor(page, name).waitFor();
  return (await editor(page, name).locator('.cm-line').allTextContents()).join('\n');
}

export async function typeAtEnd(page: Page, text: string, name = 'Output') {
  await editor(page, name).focus();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(text);
}

export async function retype(page: Page, text: string) {
  await editor(page).focus();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

export const saved = (page: Page) => page.getByText('Saved', { exact: true }).waitFor();

export async function answer(page: Page, label: string, text: string) {
  await page.getByRole('textbox', { name: label }).fill(text);
  await page.keyboard.press('ControlOrMeta+Enter');
}
