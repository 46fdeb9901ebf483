import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { flags, json, library, routes, tools } from './surface.js';

const SAYS = 'Add a line to that file when you release something new. Never take one out.';

test.each(Object.entries({ library, flags, json, routes, tools }))(
  'all of released/%s.txt is still there, and no more',
  async (part, surface) => {
    const released = readFileSync(new URL(`released/${part}.txt`, import.meta.url), 'utf8')
      .trimEnd()
      .split('\n');
    const today = new Set<string>(await surface());
    expect(
      {
        gone: released.filter((line) => !today.has(line)),
        unlisted: [...today].filter((line) => !released.includes(line)),
      },
      SAYS,
    ).toEqual({ gone: [], unlisted: [] });
  },
);
