import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// Tests see none of the settings, keys or git configuration of whoever runs them.
const home = mkdtempSync(join(tmpdir(), 'grove-home-'));
for (const name of Object.keys(process.env)) {
  if (
    /^(GROVE_(?!REQUIRE_|FUZZ$)|GIT_|ANTHROPIC_|OPENAI_|OLLAMA_|FORCE_COLOR$|NO_COLOR$|VISUAL$|EDITOR$|PAGER$)/.test(
      name,
    ) ||
    /^(https?|all|no)_proxy$/i.test(name)
  ) {
    delete process.env[name];
  }
}
process.env.XDG_CONFIG_HOME = join(home, 'config');
// Shared, so that each command's code is compiled once and not once for each file of tests.
process.env.XDG_CACHE_HOME = join(import.meta.dirname, '..', '..', 'node_modules', '.cache');
process.env.GIT_CONFIG_GLOBAL = join(home, 'gitconfig');
process.env.GIT_CONFIG_NOSYSTEM = '1';

afterAll(() => rmSync(home, { recursive: true, force: true }));
