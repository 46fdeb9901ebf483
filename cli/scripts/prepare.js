// npm runs this after `npm ci`, before `npm pack`, and in its own clone when it installs from a git URL.
// It is plain JavaScript because in that clone, for a global install, npm leaves out the tools that build Grove.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..', '..');

// npm hands its settings down through the environment, and these would send an install somewhere else.
const inherited = /^npm_config_(global|location|prefix|local_prefix|omit|production|dry_run|install_strategy)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));

function npm(line) {
  // `npm pack` prints its result on standard output, so ours goes to standard error.
  const { status } = spawnSync(`npm ${line}`, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!['esbuild', 'tsx', 'typescript'].every((tool) => existsSync(join(root, 'node_modules', tool)))) {
  npm('ci --include=dev --global=false --ignore-scripts --no-audit --no-fund');
}
npm('run --silent --global=false build');
