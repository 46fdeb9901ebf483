/** Runs the system's git on the writer's own repository. Nothing here waits for a network or a person. */
import { spawnSync } from 'node:child_process';
import { GroveError } from '../errors.js';
import { findGit } from '../programs.js';

/** Where git runs. It finds the repository itself, so that its check of who owns that repository applies. */
export interface GitPlace {
  readonly top: string;
  /** A git folder of Grove's own, to use instead. */
  readonly standIn?: string;
}

/** Set inside a git hook, these would point git at another repository or index. */
const FOREIGN_VARIABLES = /^GIT_(?:DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|NAMESPACE|PREFIX|\w*OBJECT_DIRECTOR\w+)$/;

function run({ top, standIn }: GitPlace, args: readonly string[], input?: string): { output?: string; said: string } {
  const program = findGit();
  if (!program) return { said: 'git is not installed' };
  const inherited = Object.entries(process.env).filter(([name]) => !FOREIGN_VARIABLES.test(name));
  const env = { ...Object.fromEntries(inherited), GIT_LITERAL_PATHSPECS: '1', GIT_TERMINAL_PROMPT: '0', LC_ALL: 'C' };
  const place = standIn ? [`--git-dir=${standIn}`, `--work-tree=${top}`] : [];
  const options = { cwd: top, env, input, encoding: 'utf8', windowsHide: true, maxBuffer: 2 ** 30 } as const;
  const { status, stdout, stderr, error } = spawnSync(program, [...place, ...args], options);
  return { output: status === 0 ? stdout : undefined, said: error?.message ?? stderr };
}

/** What git prints. Undefined if it says no, fails or is not installed. */
export function askGit(place: GitPlace, args: readonly string[], input?: string): string | undefined {
  return run(place, args, input).output;
}

/** The same, where a failure is an error. */
export function runGit(place: GitPlace, args: readonly string[], input?: string): string {
  const { output, said } = run(place, args, input);
  if (output !== undefined) return output;
  const cause = said
    .trim()
    .split('\n')[0]!
    .replace(/^(?:fatal|error): |\.$/g, '');
  throw new GroveError('git-failed', `\`git ${args[0]}\` failed in ${place.top} (${cause}).`, {
    hint: 'See what `git status` says.',
  });
}

/** The items of a list that git gave with `-z`. */
export function itemsOf(output: string | undefined): string[] {
  return output?.split('\0').slice(0, -1) ?? [];
}

/** The settings whose names match, each with the value that counts. Sections and keys are in lower case. */
export function gitConfig(place: GitPlace, names: string): Map<string, string> {
  const items = itemsOf(askGit(place, ['config', '-z', '--get-regexp', names]));
  return new Map(
    items.map((item) => {
      const [name = '', ...value] = item.split('\n');
      return [name, value.length > 0 ? value.join('\n') : 'true'];
    }),
  );
}
