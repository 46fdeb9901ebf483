import { describe, expect, test } from 'vitest';
import { doc, type Folder, folder, project } from '../support/cli.js';
import { inTerminal, noTerminal } from '../support/terminal.js';

async function withProposals(...texts: string[]) {
  const here = await project({ 'intro.md': doc('The ferry leaves at dawn.') });
  for (const input of texts) await here.grove('try', 'intro.md', '--model', 'bard', { input });
  return here;
}

function review(here: Folder) {
  const editor = folder({ edit: 'echo "The ferry slips out at dawn." > "$1"' });
  const terminal = inTerminal(here, ['review'], { env: { NO_COLOR: '1', VISUAL: `sh '${editor.path('edit')}'` } });
  /** Waits until the screen ends in a question, and answers it. */
  const answer = async (question: string, keys: string) => {
    await terminal.waitFor(new RegExp(`${question}$`, 's'));
    terminal.type(keys);
  };
  return { ...terminal, answer };
}

test('away from a terminal, review lists the proposals as word diffs and judges nothing', async () => {
  const here = await withProposals('The ferry leaves at noon.');
  expect(await here.grove('review')).toMatch(/leaves at \[-dawn-\] ?\{\+noon\+\}/);
  expect(await here.json('review')).toMatchObject([{ status: 'proposed' }]);
});

describe.skipIf(noTerminal)('on a terminal', () => {
  test('a reason goes into the log, the file and the next prompt, and a pin guards the next proposal', async () => {
    const here = await withProposals('Behold the ferry!', 'The ferry leaves at noon.', 'A boat goes.');
    const { answer, exited, screen } = review(here);
    await answer('1 of 3.*›', 'r');
    await answer('wrong with it\\?', 'too grand\r');
    await answer('2 of 3.*›', 'p');
    await answer('must stay\\?', 'ferry leaves\r');
    await answer('Pinned.*›', 'a');
    await answer('3 of 3.*drops the pinned phrase.*›', 'a');
    await answer('pinned wording "ferry leaves"\\.\n.*go back ›', 'n');
    await answer('go back › n.*›', 's');
    expect(await exited()).toBe(0);

    expect(screen()).toContain('1 accepted · 1 rejected · 1 proposal still waiting');
    expect(await here.grove('show', 'intro.md')).toBe('The ferry leaves at noon.\n');
    for (const text of [
      here.read('intro.md'),
      await here.grove('log', 'intro.md'),
      await here.grove('context', 'intro.md'),
    ]) {
      expect(text).toContain('too grand');
    }
  });

  test('an edited proposal is accepted as reworded', async () => {
    const here = await withProposals('The ferry sails at dawn.');
    const { answer, exited } = review(here);
    await answer('›', 'e');
    await answer('Your edit.*›', 'a');
    await exited();
    expect(await here.grove('show', 'intro.md')).toBe('The ferry slips out at dawn.\n');
    expect(await here.json('review')).toEqual([]);
  });

  test('an edit is kept even if the writer breaks off', async () => {
    const here = await withProposals('The ferry sails at dawn.');
    const { answer, exited } = review(here);
    await answer('›', 'e');
    await answer('Your edit.*›', '\x03');
    await answer('is kept as.*›', 'q');
    await exited();
    expect(await here.json('review')).toMatchObject([{ model: 'bard' }, { text: 'The ferry slips out at dawn.\n' }]);
  });
});
