import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { environment, GROVE } from '../support/cli.js';
import { scratch } from '../support/project.js';

const ID = /\b[\da-f]{8}\b/g;
const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;
const which = (program: string) => spawnSync('sh', ['-c', `command -v ${program}`], { encoding: 'utf8' }).stdout.trim();

/** A PATH with only `grove` and git on it. Set TUTORIAL_EXECUTABLE to try a packaged Grove, with no Node in reach. */
function pathIn(folder: string) {
  const packaged = process.env.TUTORIAL_EXECUTABLE;
  const command = packaged ? [resolve(packaged)] : [process.execPath, GROVE];
  mkdirSync(folder);
  writeFileSync(join(folder, 'grove'), `#!/bin/sh\nexec ${command.map(quote).join(' ')} "$@"\n`, { mode: 0o755 });
  symlinkSync(which('git'), join(folder, 'git'));
  return folder;
}

test('the tutorial does what it says', () => {
  let cwd = scratch();
  const env = environment({ PATH: pathIn(join(cwd, 'bin')), GROVE_AUTHOR: undefined });
  /** From each id that the page shows to the one that this run gave. */
  const ids = new Map<string, string>();

  const type = (file: string, lines: string[]) => {
    const side = (sign: string) =>
      lines.flatMap((line) => ([' ', sign].includes(line[0]) ? line.slice(1) : [])).join('\n');
    const text = readFileSync(join(cwd, file), 'utf8');
    expect(text).toContain(side('-'));
    writeFileSync(join(cwd, file), text.replace(side('-'), side('+')));
  };
  const run = (command: string, shown: string[]) => {
    const ran = spawnSync('/bin/sh', ['-c', command.replace(ID, (id) => ids.get(id) ?? id)], {
      cwd,
      env,
      encoding: 'utf8',
    });
    expect(ran.status, `${command}\n${ran.stderr}`).toBe(0);
    expect(ran.stderr, command).not.toContain('writes over a change');
    if (command.startsWith('cd ')) cwd = join(cwd, command.slice(3));
    const printed = ran.stdout.split('\n');
    for (const line of shown.filter((text) => text && text !== '…')) {
      const at = printed.findIndex((real) => real.replace(ID, 'id') === line.replace(ID, 'id'));
      expect(at, `${command} should print: ${line}\n${ran.stdout}`).toBeGreaterThanOrEqual(0);
      const real = printed.splice(0, at + 1)[at].match(ID);
      for (const [index, id] of (line.match(ID) ?? []).entries()) ids.set(id, real![index]);
    }
  };

  const page = readFileSync(new URL('../../docs/tutorial.md', import.meta.url), 'utf8');
  for (const [, kind, file, body] of page.matchAll(/^```(console|diff|markdown) ?(.*)\n([\s\S]*?)\n```$/gm)) {
    if (kind === 'markdown') {
      mkdirSync(dirname(join(cwd, file)));
      writeFileSync(join(cwd, file), `${body}\n`);
    } else if (kind === 'diff') type(file, body.split('\n'));
    else
      for (const [command, ...shown] of body
        .split(/^\$ /m)
        .slice(1)
        .map((step) => step.split('\n')))
        run(command, shown);
  }
  expect(readFileSync(join(cwd, '../laptop/tides.md'), 'utf8')).toContain('a tide creep in');
});
