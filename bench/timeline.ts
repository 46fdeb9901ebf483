/** Opens and scrolls the timeline of a long history, in Chromium, against the built `grove ui`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../test/web/chromium.js';

const GROVE = fileURLToPath(new URL('../dist/grove.cjs', import.meta.url));
const RUNS = 5;
const FRAMES = 300;
/** A new Chromium window keeps the processors busy with its own address bar for a while. */
const WINDOW_MS = 3000;

const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]!;

// These run in the page. They are strings because the TypeScript loader adds calls of its own to a function.

/**
 * Milliseconds from the start of navigation: to the frame in which every row drawn has its text, and to the frame in
 * which the whole log is there as well.
 */
const OPENED = `(async () => {
  const until = async (isDone) => {
    while (!isDone()) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now();
  };
  return [
    await until(() => document.querySelector('.glimpse') && !document.querySelector('.glimpse:empty')),
    await until(() => document.querySelector('.strata .heading p:not(:empty)')),
  ];
})()`;

/** The length of each frame while the timeline moves by so many pixels a frame. */
const frames = (pixels: number): string => `(async () => {
  const [timeline, lengths] = [document.querySelector('.timeline'), []];
  for (let last = await new Promise(requestAnimationFrame); lengths.length < ${FRAMES}; ) {
    timeline.scrollTop += ${pixels};
    const now = await new Promise(requestAnimationFrame);
    lengths.push(now - last);
    last = now;
  }
  return lengths;
})()`;

/** Each run has a new server and a new browser profile, and none of Grove's cache, so that nothing is warm. */
async function visit<T>(browser: Browser, folder: string, path: string, work: (page: Page) => Promise<T>): Promise<T> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await setTimeout(WINDOW_MS);
  rmSync(join(folder, '.grove', 'cache'), { recursive: true, force: true });
  const server = spawn(process.execPath, [GROVE, '-C', folder, 'ui', '--no-open'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(server, 'exit');
  try {
    const [url] = await Promise.race([once(createInterface(server.stdout), 'line'), exited.then(() => [])]);
    if (!url) throw new Error('`grove ui` did not start. Run `npm run build` first.');
    await page.goto(`${url}#/archaeology/${encodeURIComponent(path)}`, { waitUntil: 'commit' });
    return await work(page);
  } finally {
    await page.close();
    server.kill();
    await exited;
  }
}

export async function measureTimeline(folder: string, path: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const runs: number[][] = [];
    while (runs.length < RUNS) runs.push(await visit(browser, folder, path, (page) => page.evaluate<number[]>(OPENED)));
    for (const [step, name] of ['the first screen', 'every attempt'].entries()) {
      const times = runs.map((run) => run[step]!);
      const [median, slowest] = [0.5, 1].map((share) => Math.round(quantile(times, share)));
      console.log(`  ${name.padEnd(25)} ${median} ms (median of ${RUNS}, slowest ${slowest} ms; target: 1,000 ms)`);
    }

    await visit(browser, folder, path, async (page) => {
      await page.evaluate(OPENED);
      for (const pixels of [0, 40, 400]) {
        const lengths = await page.evaluate<number[]>(frames(pixels));
        const [usual, slow, worst] = [0.5, 0.95, 1].map((share) => quantile(lengths, share).toFixed(1));
        const pace = pixels ? `scrolling ${pixels} px a frame` : 'at rest';
        console.log(`  ${pace.padEnd(25)} frames take ${usual} ms (median), ${slow} ms (95%), ${worst} ms (worst)`);
      }
    });
  } finally {
    await browser.close();
  }
}
