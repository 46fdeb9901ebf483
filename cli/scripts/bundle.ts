/** Bundles Grove and its packages into scripts, which the command and the library share. */
import { type BuildOptions, build } from 'esbuild';
import { ADDON, LICENCES } from '../launch/shipped.js';
import { borrow, startUp } from './bundle-plugins.js';
import { bundleWeb } from './bundle-web.js';
import { ROOT } from './folders.js';
import { licences, packagesIn } from './licences.js';
import { MAIN_SCRIPT, planScripts } from './scripts.js';

function common(executable: boolean): BuildOptions {
  return {
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    target: 'node20.19',
    // As a plain string, the text of a raw template survives being escaped.
    supported: { 'dynamic-import': false, 'template-literal': false },
    define: { 'import.meta.dirname': '__dirname', GROVE_EXECUTABLE: String(executable) },
    logLevel: 'warning',
  };
}

/** A CommonJS module in ASCII, which loads fastest. esbuild leaves patterns and comments to us. */
async function script(options: BuildOptions): Promise<{ text: string; packages: string[] }> {
  const { outputFiles, metafile } = await build({
    ...options,
    metafile: true,
    legalComments: 'none',
    minify: !process.env.GROVE_DEBUG,
  });
  const escaped = outputFiles![0]!.text.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return { text: `"use strict";${escaped}`, packages: packagesIn(metafile) };
}

export interface Bundled {
  readonly launcher: string;
  /** What `readShipped` gives, by name. */
  readonly shipped: ReadonlyMap<string, string>;
  /** By script, the folders of the packages in it. */
  readonly packages: ReadonlyMap<string, readonly string[]>;
}

/** The entry of a script that lends these modules. */
function lending(names: Iterable<string>, { atOnce = false } = {}): BuildOptions {
  const lines = [...names].map((name, at) =>
    atOnce
      ? `import * as m${at} from '${name}'; module.exports['${name}'] = () => asModule(m${at});`
      : `module.exports['${name}'] = () => require('${name}');`,
  );
  const contents = ['const asModule = (exports) => ({ __esModule: true, ...exports });', ...lines].join('\n');
  return { stdin: { contents, resolveDir: ROOT } };
}

export async function bundle({ executable = false } = {}): Promise<Bundled> {
  const options = common(executable);
  const [{ holderOf, lent }, web] = await Promise.all([planScripts(), bundleWeb()]);
  const shipped = new Map([
    ['web.json', web.text],
    [ADDON, `module.exports = require('classic-level/binding.js');\n`],
  ]);
  const packages = new Map<string, string[]>();
  await Promise.all(
    Array.from(lent, async ([name, modules]) => {
      const entry = lending(modules, { atOnce: name === MAIN_SCRIPT });
      const made = await script({ ...options, ...entry, plugins: [startUp, borrow(name, holderOf)] });
      shipped.set(`${name}.cjs`, made.text);
      packages.set(name, made.packages);
    }),
  );
  shipped.set(LICENCES, licences([...packages.values(), web.packages].flat()));
  const { outputFiles } = await build({
    ...options,
    entryPoints: ['cli/launch/launch.ts'],
    external: ['classic-level'],
    // It stands one folder above the scripts.
    banner: { js: `#!/usr/bin/env node\n'use strict';\nconst SHIPPED = __dirname + '/bundles';` },
    define: { ...options.define, 'import.meta.dirname': 'SHIPPED' },
  });
  return { launcher: outputFiles![0]!.text, shipped, packages };
}
