/** Bundles the command line: one script for Grove's own code, and one for each large package, loaded on demand. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { splitOff, startUp } from './bundle-plugins.js';
import { bundleWeb } from './bundle-web.js';
import { ROOT } from './folders.js';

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

/** A function for the launcher to call, in ASCII, which loads fastest. esbuild leaves patterns and comments to us. */
async function script(options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({ ...options, minifyWhitespace: true, minifySyntax: true });
  const escaped = outputFiles![0]!.text.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `(function(module,require,__filename,__dirname){"use strict";${escaped}\n})`;
}

const notLanded: Plugin = {
  name: 'not-landed',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\/.*\.js$/ }, ({ path, resolveDir, importer }) => {
      const file = resolve(resolveDir, path);
      if (
        importer.includes('node_modules') ||
        ['.ts', '.tsx', '.js'].some((end) => existsSync(file.replace(/\.js$/, end)))
      )
        return;
      return { path: file, namespace: 'absent' };
    });
    bundler.onLoad({ filter: /./, namespace: 'absent' }, ({ path }) => ({
      contents: `module.exports = Object.create(new Proxy({}, { get(_, key) { if (key === '__esModule' || key === 'then') return; throw new Error(${JSON.stringify(`${path} is not written yet`)}); } }));`,
    }));
  },
};

export interface Bundled {
  readonly launcher: string;
  /** What `readShipped` gives, by name. */
  readonly shipped: ReadonlyMap<string, string>;
}

export async function bundle({ executable = false } = {}): Promise<Bundled> {
  const options = common(executable);
  const wanted = new Map<string, Set<string>>();
  const main = await script({
    ...options,
    entryPoints: ['cli/main.ts'],
    // yargs asks for this as it loads, which would set up Node's streams. Grove measures the terminal itself.
    define: { ...options.define, 'process.stdout.columns': 'undefined' },
    plugins: [splitOff(wanted), startUp, notLanded],
  });
  const shipped = new Map([
    ['main.js', main],
    ['web.json', await bundleWeb()],
  ]);
  for (const [name, imports] of wanted) {
    const getters = [...imports].map((path) => `'${path}': () => require('${path}')`);
    const stdin = { contents: `module.exports = { ${getters.join(', ')} };`, resolveDir: ROOT };
    shipped.set(`${name}.js`, await script({ ...options, stdin }));
  }
  const { outputFiles } = await build({
    ...options,
    entryPoints: ['cli/launch/launch.ts'],
    external: ['level'],
    banner: { js: '#!/usr/bin/env node' },
    define: { ...options.define, 'import.meta.dirname': 'SHIPPED' },
  });
  return { launcher: outputFiles![0]!.text.replace('\n', '\nconst SHIPPED = __dirname + "/cli";\n'), shipped };
}
