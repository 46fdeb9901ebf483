/** Which script holds each module. Every module and package is in one, and the others borrow it from there. */
import { build } from 'esbuild';
import { ROOT, sourceName } from './folders.js';

export const COMMAND = './cli/main.js';
export const LIBRARY = './src/index.js';

export const MAIN_SCRIPT = 'grove-main';

/** The larger packages, by the script that holds them. Those that share objects share a script. */
const PACKAGES: Readonly<Record<string, RegExp>> = {
  anthropic: /^@anthropic-ai\/sdk(\/|$)/,
  openai: /^openai(\/|$)/,
  ollama: /^ollama(\/|$)/,
  undici: /^undici$/,
  mcp: /^(@modelcontextprotocol\/sdk|zod)(\/|$)/,
  git: /^isomorphic-git(\/|$)/,
  markdown: /^markdown-it(-footnote)?(\/|$)/,
  maths: /^temml$/,
  colours: /^highlight\.js\//,
  secretlint: /^@secretlint\//,
  zip: /^fflate$/,
  lsp: /^vscode-languageserver/,
};

/**
 * The modules at which each of Grove's scripts begins, the most used first. A name that ends in `*` stands for all that
 * start so, and the first script to name a module has it. A script also holds whatever its modules import that no other
 * names and no earlier one holds. It is loaded when one of its exports is first used, however that is imported.
 */
const SCRIPTS: Readonly<Record<string, string>> = {
  [MAIN_SCRIPT]: 'cli/main cli/commands/named cli/commands/write cli/commands/hook src/cache src/view/moves',
  'grove-folder':
    'src/project/transaction src/actions/status src/actions/conflicts src/absorb/reading src/view/attempts',
  'grove-log': `cli/commands/dig cli/commands/mining cli/print/attempts src/operations/notebook
    src/actions/log src/actions/list-attempts src/attempts/* src/hunks/judged`,
  'grove-save': `src/absorb/absorb src/absorb/mend src/history/amendment src/history/merge-entry src/view/splice
    src/workspace/checkout src/workspace/views src/work-tree/attributes`,
  'grove-mining': 'src/mining/* src/actions/passage-log cli/assist/blame cli/assist/matches cli/assist/small-heap',
  'grove-diff': `src/text/diff src/text/align src/text/tokens src/text/words src/hunks/* cli/terminal/word-diff
    cli/print/diff src/markdown/structure src/document/attributes src/document/headings`,
  'grove-merge': `src/text/merge-* src/document/merge-* src/history/merge src/history/line-merge src/history/reshape
    src/history/replay-moves`,
  'grove-rest': 'src/index src/actions/* src/publish/wiki-links src/publish/lfs cli/commands/* cli/print/graph',
  'grove-sync': 'src/git/* src/checkout/* src/sync/* src/erase/* src/secrets/* src/verify/*',
  'grove-models': 'src/assist/*',
  'grove-publish': 'src/publish/* src/export/* src/outline/*',
  'grove-word': 'src/word/* src/convert/*',
  'grove-servers': 'cli/web/* cli/mcp/* cli/lsp/* src/operations/editing/* src/guests/*',
};

const NAMED = Object.entries(SCRIPTS).flatMap(([script, names]) =>
  names.split(/\s+/).map((name) => ({ script, name })),
);

const isCalled = (module: string, name: string): boolean =>
  name.endsWith('*') ? module.startsWith(`./${name.slice(0, -1)}`) : module === `./${name}.js`;

/** The script that names a module or a package, if any does. */
function claimOn(module: string): string | undefined {
  const own = NAMED.find(({ name }) => isCalled(module, name));
  return own?.script ?? Object.keys(PACKAGES).find((script) => PACKAGES[script]!.test(module));
}

export interface Scripts {
  /** The name of the script for one of Grove's modules, as `sourceName` gives it, or for a package. */
  holderOf(module: string): string;
  /** By script, the modules that something outside it imports. */
  readonly lent: ReadonlyMap<string, ReadonlySet<string>>;
}

/** `grove-rest` also has whatever has no other place. */
export async function planScripts(): Promise<Scripts> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [COMMAND, LIBRARY],
    outdir: 'dist',
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    metafile: true,
  });
  const imports = new Map(
    Object.entries(metafile.inputs).map(([file, input]) => [
      sourceName(file),
      input.imports
        .filter(({ path }) => !path.startsWith('node:') && !path.startsWith('<'))
        .map(({ path, kind, external }) => ({
          name: external ? path : sourceName(path),
          isEager: kind === 'import-statement',
        })),
    ]),
  );
  const stale = NAMED.find(({ name }) => ![...imports.keys()].some((module) => isCalled(module, name)));
  if (stale) throw new Error(`The script ${stale.script} names ${stale.name}, which is not there.`);
  const holders = new Map<string, string>();
  const hold = (module: string, script: string): void => {
    if (holders.has(module) || (claimOn(module) ?? script) !== script) return;
    holders.set(module, script);
    for (const { name, isEager } of imports.get(module) ?? []) if (isEager) hold(name, script);
  };
  for (const script of Object.keys(SCRIPTS)) {
    for (const module of imports.keys()) if (claimOn(module) === script) hold(module, script);
  }
  const holderOf = (module: string): string => holders.get(module) ?? claimOn(module) ?? 'grove-rest';

  const lent = new Map<string, Set<string>>();
  const lend = (module: string): void =>
    void lent.set(holderOf(module), (lent.get(holderOf(module)) ?? new Set()).add(module));
  for (const entry of [COMMAND, LIBRARY]) lend(entry);
  for (const [module, used] of imports)
    for (const { name } of used) if (holderOf(name) !== holderOf(module)) lend(name);
  return { holderOf, lent };
}
