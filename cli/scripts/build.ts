/** Makes dist/grove.cjs with dist/cli, and unless given --cli, the library with its types in dist/lib. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundle } from './bundle.js';
import { DIST, ROOT } from './folders.js';

const { launcher, shipped } = await bundle();
rmSync(join(DIST, 'cli'), { recursive: true, force: true });
mkdirSync(join(DIST, 'cli'), { recursive: true });
for (const [name, text] of shipped) writeFileSync(join(DIST, 'cli', name), text);
writeFileSync(join(DIST, 'grove.cjs'), launcher, { mode: 0o755 });

if (!process.argv.includes('--cli')) {
  rmSync(join(DIST, 'lib'), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  process.exitCode = spawnSync(process.execPath, [tsc, '-p', join(ROOT, 'src')], { stdio: 'inherit' }).status ?? 1;
}
