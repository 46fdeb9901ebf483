/** What the bundler changes so that a command starts quickly. */
import { join, sep } from 'node:path';
import type { Plugin } from 'esbuild';
import { MATHS_STYLE } from '../../src/publish/maths-style.js';
import { ADDON } from '../launch/shipped.js';
import { sourceName } from './folders.js';

/** Node's modules that are loaded before any script is. */
const AT_HAND = /^node:(fs|path|buffer|zlib)$/;

/**
 * A stand-in for one of Grove's modules or Node's, which is loaded when one of its names is first used. The bundler gives
 * each importer an object with the same prototype, and the name then stays on that object.
 */
const DEFERRED = `module.exports = (load) => Object.create(new Proxy({}, {
  get: (_, name, importer) =>
    name === '__esModule' || Object.defineProperty(importer, name, { value: load()[name] })[name],
}));`;

/** Takes whatever another script holds from that script, which exports a function for each module that it lends. */
export function borrow(own: string, holderOf: (module: string) => string): Plugin {
  return {
    name: 'borrow',
    setup(bundler) {
      bundler.onResolve({ filter: /./, namespace: 'file' }, ({ path, resolveDir, importer }) => {
        if (importer.includes('node_modules') || AT_HAND.test(path)) return undefined;
        if (path.startsWith('node:')) return { path, namespace: 'deferred', pluginData: `require('${path}')` };
        const name = path.startsWith('.') ? sourceName(join(resolveDir, path)) : path;
        const script = holderOf(name);
        if (script === own) return undefined;
        const namespace = path.startsWith('.') && path.endsWith('.js') ? 'deferred' : 'loan';
        return { path: `${name}?`, namespace, pluginData: `require('./${script}.cjs')['${name}']()` };
      });
      bundler.onResolve({ filter: /^defer$/, namespace: 'deferred' }, ({ path }) => ({ path, namespace: 'defer' }));
      bundler.onLoad({ filter: /./, namespace: 'defer' }, () => ({ contents: DEFERRED }));
      bundler.onLoad({ filter: /./, namespace: 'deferred' }, ({ pluginData }) => ({
        contents: `module.exports = require('defer')(() => ${pluginData});`,
      }));
      // Going through a module with no type of its own makes esbuild honour a package's default export.
      bundler.onLoad({ filter: /./, namespace: 'loan' }, ({ pluginData }) => ({
        contents: `export * from 'lent'; export { default } from 'lent';`,
        pluginData,
      }));
      bundler.onResolve({ filter: /^lent$/, namespace: 'loan' }, ({ importer, pluginData }) => ({
        path: importer,
        namespace: 'lent',
        pluginData,
      }));
      bundler.onLoad({ filter: /./, namespace: 'lent' }, ({ pluginData }) => ({
        contents: `module.exports = ${pluginData};`,
      }));
    },
  };
}

/** What stands in for the modules that a package loads at once, though a command seldom or never calls them. */
const STAND_INS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'classic-level': {
    'fs/promises': `new Proxy({}, { get: (_, name) => require('node:fs/promises')[name] })`,
    './binding': `require('./${ADDON}')`,
  },
};

export const startUp: Plugin = {
  name: 'start-up',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/[\w-]+\.cjs$/ }, ({ path, namespace }) =>
      namespace === 'file' ? undefined : { path, external: true },
    );
    // It reads files of a package, which is not there beside a bundle.
    bundler.onLoad({ filter: /maths-style\.ts$/ }, () => ({
      contents: `export const MATHS_STYLE = ${JSON.stringify(MATHS_STYLE)};`,
    }));
    for (const [owner, standIns] of Object.entries(STAND_INS)) {
      const filter = new RegExp(`^(${Object.keys(standIns).join('|')})$`);
      bundler.onResolve({ filter }, ({ path, importer }) =>
        importer.includes(join('node_modules', owner, sep)) ? { path, namespace: owner } : undefined,
      );
      bundler.onLoad({ filter, namespace: owner }, ({ path }) => ({ contents: `module.exports = ${standIns[path]};` }));
    }
  },
};
