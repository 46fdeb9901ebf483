/** What the bundler changes so that a command starts quickly. */
import { createRequire } from 'node:module';
import type { Plugin } from 'esbuild';

/** Packages that share objects share a script. */
const LARGE: Readonly<Record<string, RegExp>> = {
  anthropic: /^@anthropic-ai\/sdk(\/|$)/,
  openai: /^openai(\/|$)/,
  ollama: /^ollama(\/|$)/,
  mcp: /^(@modelcontextprotocol\/sdk|zod)(\/|$)/,
  git: /^isomorphic-git(\/|$)/,
  markdown: /^markdown-it(-footnote)?(\/|$)/,
  yaml: /^yaml$/,
  zip: /^fflate$/,
};

/** Sends imports of large packages to their own scripts, and notes what each script must hold. */
export function splitOff(wanted: Map<string, Set<string>>): Plugin {
  return {
    name: 'split-off',
    setup(bundler) {
      for (const [name, filter] of Object.entries(LARGE)) {
        bundler.onResolve({ filter }, ({ path }) => {
          wanted.set(name, (wanted.get(name) ?? new Set()).add(path));
          return { path, namespace: 'large', pluginData: name };
        });
      }
      bundler.onResolve({ filter: /^shipped:/ }, ({ path }) => ({ path, external: true }));
      bundler.onResolve({ filter: /^large:/ }, ({ path, pluginData }) => ({
        path: path.slice(6),
        namespace: 'large-exports',
        pluginData,
      }));
      // Going through a module with no type of its own makes esbuild honour the package's default export.
      bundler.onLoad({ filter: /./, namespace: 'large' }, ({ path, pluginData }) => ({
        contents: `export * from 'large:${path}'; export { default } from 'large:${path}';`,
        pluginData,
      }));
      bundler.onLoad({ filter: /./, namespace: 'large-exports' }, ({ path, pluginData }) => ({
        contents: `module.exports = require('shipped:${pluginData}.js')['${path}']();`,
      }));
    },
  };
}

/** yargs loads these for its own help and for folders of commands, and Grove uses neither. */
const UNUSED_BY_YARGS = /^(cliui|string-width|require-directory|get-caller-file)$/;

export const startUp: Plugin = {
  name: 'start-up',
  setup(bundler) {
    const fromHere = createRequire(import.meta.url);
    // Its CommonJS build is the quicker one.
    bundler.onResolve({ filter: /^yargs\/yargs$/ }, ({ path }) => ({ path: fromHere.resolve(path) }));
    bundler.onResolve({ filter: UNUSED_BY_YARGS }, ({ path, importer }) =>
      /[\\/]yargs[\\/]/.test(importer) ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, ({ path }) => ({
      contents: `module.exports = () => { throw new Error('${path} is left out of the bundle'); };`,
    }));
    // The launcher finds Level's addon.
    bundler.onLoad({ filter: /classic-level[\\/]binding\.js$/ }, () => ({
      contents: `module.exports = require('shipped:level.node');`,
    }));
  },
};
