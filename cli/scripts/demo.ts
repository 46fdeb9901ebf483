/** Makes the example project in a temporary folder, and shows its tree, a log and the built article. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { quoted } from '../print/phrases.js';
import { style } from '../terminal/style.js';
import { Terminal } from '../terminal/terminal.js';
import { DIST } from './folders.js';

const out = new Terminal();
const grove = join(DIST, 'grove.cjs');
const folder = mkdtempSync(join(tmpdir(), 'grove-demo-'));

function run(args: readonly string[], output: 'inherit' | 'ignore'): void {
  const env = { ...process.env, GROVE_PAGER: '' };
  const { status } = spawnSync(process.execPath, [grove, ...args], {
    cwd: folder,
    env,
    stdio: ['ignore', output, 'inherit'],
  });
  if (status !== 0) process.exit(status ?? 1);
}

run(['init', '--example'], 'ignore');
for (const args of [['tree'], ['log', 'intro.md'], ['build']]) {
  out.line(style.bold(`\n$ grove ${args.join(' ')}\n`));
  run(args, 'inherit');
}
out.line(style.bold('\nThe example is yours to play with:\n'));
out.line(`  alias grove=${quoted(quoted(grove))}\n  cd ${quoted(folder)}\n  grove ui`);
