import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { doc, embed, project } from '../support/cli.js';

test('16 commands at once, beside `watch`, all land', async () => {
  const parts = [1, 2, 3, 4].map((n) => `part-${n}.md`);
  const article = await project({
    'main.md': parts.map(embed).join('\n'),
    'intro.md': doc('The ferry left at dawn.'),
    'watched.md': 'Unseen.\n',
    ...Object.fromEntries(parts.map((path) => [path, doc('To come.')])),
  });
  const watcher = article.start(['watch', '--json']);
  let events = '';
  watcher.stdout.on('data', (chunk) => {
    events += chunk;
  });
  article.write({ 'watched.md': 'Seen.\n' });
  await vi.waitFor(() => expect(events).toContain('watched.md'), { timeout: 60_000 });

  await Promise.all(
    parts.flatMap((path, n) => {
      article.replace(path, 'To come.', `Part ${n} is written.`);
      return [
        article.grove('save'),
        article.grove('try', 'intro.md', { input: `Opening number ${n}.` }),
        article.grove('note', 'intro.md', `Remark number ${n}.`),
        article.grove('branch', `idea-${n}`),
      ];
    }),
  );
  watcher.kill('SIGTERM');
  await once(watcher, 'close');

  expect(events).not.toContain('"error"');
  expect(await article.json('branch')).toHaveLength(5);
  expect(await article.json('log', 'intro.md')).toHaveLength(5);
  for (const [n, path] of parts.entries()) {
    expect(await article.json('log', path)).toHaveLength(2);
    expect(article.read('main.md')).toContain(`Part ${n} is written.`);
    for (const words of ['Opening', 'Remark']) expect(article.read('intro.md')).toContain(`${words} number ${n}.`);
  }
  expect(await article.json('verify')).toMatchObject({ ok: true });
});
