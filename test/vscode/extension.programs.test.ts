import { chmodSync, existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { agentIn } from '../agents/agents.js';
import { GROVE } from '../support/cli.js';
import { lacks, skipped } from '../support/programs.js';
import { doc, embed, project } from '../support/project.js';
import { eventually } from '../web/browser.js';
import { findChromium } from '../web/chromium.js';
import { workbench } from './workbench.js';

const isSkipped = lacks('code-server') || (!findChromium() && skipped('Chromium is not installed'));

const CHAPTER = `# The crossing

The ferry left at dawn. Nobody waved from the pier.

We stood at the rail and watched the town get small.

By noon there was only water, and the smell of diesel.
`;

// On a busy machine VS Code at times draws no code lens, for a reason that is not known. So this has a second try.
test.skipIf(isSkipped)('a writer reviews, digs and drafts in VS Code', { timeout: 600_000, retry: 1 }, async () => {
  const writer = await project({
    'chapter.md': CHAPTER,
    'main.md': `${embed('intro.md')}\n`,
    'intro.md': doc('A short crossing.'),
  });
  const { grove } = writer;
  const advert = await grove.propose('chapter.md:5', 'We stood at the rail, and the journey of a lifetime began!', {
    model: 'some-model',
    instruction: 'More drama',
  });
  await grove.reject(advert.id, { why: 'reads like an advert' });
  await (await writer.as('editor')).revise('chapter.md', 'get small', 'shrink to a chalk line', 'an image');
  const agent = agentIn(grove);
  await agent.prompt('Make it vivid');
  await agent.shell(() => writer.type('chapter.md', 'the smell of diesel', 'a symphony of diesel and salt'));
  const ran = writer.at('.grove/ran');
  const model = `command:sh -c "cat > /dev/null; touch ${ran}; echo The ferry slipped out before light."`;
  writer.write({ '.grove/config.json': JSON.stringify({ model, author: 'writer' }) });

  writer.write({
    '.vscode/settings.json': JSON.stringify({ 'grove.path': writer.at('.vscode/grove') }),
    '.vscode/grove': `#!/bin/sh\ntouch ${ran}\nexec ${GROVE} "$@"\n`,
  });
  chmodSync(writer.at('.vscode/grove'), 0o755);

  const code = await workbench(writer.folder);
  const { page } = code;
  // With SCREENSHOTS set to a folder, it leaves pictures there. docs/images/vscode.png is cut from diff.png.
  const shot = (name: string) =>
    process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  await code.open('chapter.md');

  // Only the model's words and the editor's are shaded.
  await code.run('Grove: Toggle Shading by Author');
  await page.getByRole('button', { name: /\d+% by models/ }).waitFor();
  const shaded = page.locator('.view-overlays [class*="TextEditorDecorationType"]');
  const colours = () => shaded.evaluateAll((all) => new Set(all.map((one) => getComputedStyle(one).background)).size);
  await eventually(colours).toBe(2);

  await code.clickOn('We stood');
  await code.run("Grove: Show This Passage's History");
  await eventually(() => code.text(code.history)).toMatch(
    /editor ?current.*chalk line.*some-model ?rejected.*Asked: More drama.*Why: reads like an advert.*writer.*get small/,
  );
  await shot('history');
  await code.history.getByRole('treeitem', { name: /^some-model/ }).click();
  const diff = page.locator('.monaco-diff-editor');
  await eventually(() => code.text(diff)).toMatch(/get small.*lifetime|lifetime.*get small/);
  await shot('diff');

  await page.locator('.codelens-decoration a', { hasText: 'Reject' }).last().click();
  await code.answer('Reject', 'too ornate');
  await eventually(() => code.text()).toContain('the smell of diesel');
  await eventually(() => writer.read('chapter.md')).toContain('the smell of diesel');
  expect((await grove.context('chapter.md')).prompt).toContain('too ornate');

  await code.clickOn('The ferry');
  await code.run('Grove: Draft This Passage');
  await code.answer('Draft this passage', 'Quieter');
  await code.notice(/trust/i);
  await shot('untrusted');
  expect(existsSync(ran)).toBe(false);

  await page.getByRole('button', { name: 'Manage Workspace Trust' }).click();
  await page.getByRole('button', { name: 'Trust', exact: true }).click();
  await page.getByText('You trust this folder').waitFor();
  await page
    .locator('.monaco-modal-editor-block')
    .getByRole('button', { name: /^Close/ })
    .first()
    .click();
  await page.getByRole('button', { name: /Toggle Shading by Author/ }).waitFor();
  await code.clickOn('The ferry');
  await code.run('Grove: Draft This Passage');
  await code.answer('Draft this passage', 'Quieter');
  await eventually(() => grove.proposals()).toMatchObject([{ instruction: 'Quieter' }]);
  const proposed = code.history.getByRole('treeitem', { name: /proposed/ });
  await proposed.hover();
  await shot('proposed');
  await proposed.getByRole('button', { name: 'Accept' }).click();
  await eventually(() => writer.read('chapter.md')).toContain('The ferry slipped out before light.\n\nWe stood');

  // An embed follows its source while the writer types, and a file with nothing unsaved does not look edited.
  await code.run('View: Show Explorer');
  await code.open('main.md');
  await eventually(() => code.text()).toContain('A short crossing.');
  await writer.revise('intro.md', 'short', 'long');
  await eventually(() => writer.read('main.md')).toContain('A long crossing.');
  await page.keyboard.press('ControlOrMeta+End');
  const typed = 'Typed without a pause, from first to last, while the source moved';
  await Promise.all([page.keyboard.type(typed, { delay: 40 }), writer.revise('intro.md', 'long', 'rough')]);
  await eventually(() => code.text()).toContain('A rough crossing.');
  await page.keyboard.press('ControlOrMeta+s');
  await eventually(() => grove.show('main.md')).toContain(typed);
  expect(await grove.show('intro.md')).toBe('A rough crossing.\n');
  expect(await page.getByText(/Failed to save|is newer/).count()).toBe(0);
});
