import { readdirSync, readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './folders.js';

const APP = join(ROOT, 'cli', 'web', 'app');
const STATIC: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};
const TYPES: Readonly<Record<string, string>> = {
  ...STATIC,
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
};

/** The web app, packed as `webAssets` reads it. */
export async function bundleWeb(): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(APP, 'main.tsx')],
    outdir: APP,
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.svg': 'dataurl', '.png': 'dataurl' },
  });
  const copied = readdirSync(APP)
    .filter((name) => extname(name) in STATIC)
    .map((name) => ({ path: name, contents: readFileSync(join(APP, name)) }));
  return JSON.stringify(
    [...outputFiles, ...copied].map(({ path, contents }) => [
      `/${basename(path)}`,
      TYPES[extname(path)],
      Buffer.from(contents).toString('base64'),
    ]),
  );
}
