/** dist/grove.cjs. It compiles the real program, which is too large to parse at every start. */
import { join } from 'node:path';
import { Script } from 'node:vm';
import type { main } from '../main.js';
import { readShipped, SHIPPED_FOLDER } from './shipped.js';

const loaded = new Map<string, unknown>();

function load(name: string): unknown {
  if (!loaded.has(name)) {
    const filename = join(SHIPPED_FOLDER, name);
    const module = { exports: {} };
    const script = new Script(readShipped(name).toString('latin1'), { filename });
    script.runInThisContext()(module, requireFromBundle, filename, SHIPPED_FOLDER);
    loaded.set(name, module.exports);
  }
  return loaded.get(name);
}

function requireFromBundle(id: string): unknown {
  return id.startsWith('shipped:') ? load(id.slice('shipped:'.length)) : require(id);
}

(load('main.js') as { main: typeof main }).main(process.argv.slice(2)).then((code) => {
  process.exitCode ||= code;
});
