/** Git's settings. Every command needs a few, so they are read without starting git. */
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { findGit } from '../programs.js';
import { gitConfig } from './git-program.js';
import { textIfAny, type WorkTree } from './work-tree.js';

export interface IgnoreSettings {
  /** Absolute. Undefined if it is set to nothing. */
  readonly excludesFile?: string;
  readonly ignoreCase: boolean;
}

/** The section, any subsection and the key, joined by dots. A key with no `=` is `true`. */
type Setting = readonly [name: string, value: string];

/** Git's own limit, which also ends a ring. */
const DEEPEST_INCLUDE = 10;

const SECTION = /\[([\w.-]+)(?:\s+"((?:[^"\\\n]|\\.)*)")?\]/;
const ASSIGNMENT = /([a-z][a-z\d-]*)[ \t]*(?:=((?:"(?:[^"\\\n]|\\[\s\S])*"|\\[\s\S]|[^"\\\n#;])*))?/;
const TOKEN = new RegExp(`${SECTION.source}|${ASSIGNMENT.source}|[#;].*`, 'gi');
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', b: '\b', '\n': '' };

export function parseGitConfig(text: string): Setting[] {
  const settings: Setting[] = [];
  let section = '';
  for (const [, name, subsection, key, value] of text.replaceAll('\r\n', '\n').matchAll(TOKEN)) {
    if (name) section = name.toLowerCase() + (subsection === undefined ? '' : `.${subsection}`);
    if (!key) continue;
    const plain = value?.trim().replace(/\\([\s\S])|"/g, (_, escaped = '') => ESCAPES[escaped] ?? escaped);
    settings.push([`${section}.${key.toLowerCase()}`, plain ?? 'true']);
  }
  return settings;
}

const home = (): string => process.env.HOME || homedir();
export const userFolder = (): string => join(process.env.XDG_CONFIG_HOME || join(home(), '.config'), 'git');
const isOn = (value: string | undefined): boolean => !/^(?:false|no|off|0|)$/i.test(value ?? '');

export function pathMeant(value: string, from: string): string {
  return resolve(from, value.replace(/^~(?=\/|$)/, home));
}

/** Git keeps its system-wide settings beside its own program, except under `/usr`. */
function systemFile(): string {
  const git = findGit();
  const prefix = git && dirname(dirname(git));
  return prefix && prefix !== '/usr' ? join(prefix, 'etc', 'gitconfig') : '/etc/gitconfig';
}

/** Weakest first. */
function configFiles(tree: WorkTree | undefined): string[] {
  const { GIT_CONFIG_NOSYSTEM, GIT_CONFIG_SYSTEM, GIT_CONFIG_GLOBAL } = process.env;
  const user = [join(userFolder(), 'config'), join(home(), '.gitconfig')];
  return [
    ...(isOn(GIT_CONFIG_NOSYSTEM) ? [] : [GIT_CONFIG_SYSTEM ?? systemFile()]),
    ...(GIT_CONFIG_GLOBAL === undefined ? user : [GIT_CONFIG_GLOBAL]),
    ...(tree ? [join(tree.commondir, 'config')] : []),
  ];
}

/** Stands for a setting that holds only under a condition, which git must judge. */
const CONDITIONAL: Setting = ['conditional', ''];

function settingsIn(file: string, wanted: RegExp, depth = 0): Setting[] {
  return parseGitConfig(textIfAny(file) ?? '').flatMap(([name, value]): Setting[] => {
    if (wanted.test(name)) return [[name, value]];
    if (!/^include(?:if\..*)?\.path$/.test(name) || depth === DEEPEST_INCLUDE) return [];
    const included = settingsIn(pathMeant(value, dirname(file)), wanted, depth + 1);
    return name === 'include.path' ? included : included.map(() => CONDITIONAL);
  });
}

function isSetInEnvironment(wanted: RegExp): boolean {
  const mayMatter = (key: string): boolean => wanted.test(key.toLowerCase()) || /^include/i.test(key);
  return Object.keys(process.env).some(
    (name) => name === 'GIT_CONFIG_PARAMETERS' || (name.startsWith('GIT_CONFIG_KEY_') && mayMatter(process.env[name]!)),
  );
}

/**
 * The settings whose names match, as they hold in `folder`, whose work tree is `tree`. `wanted` must also be a POSIX
 * expression. On Windows git's installers put the system's settings in many places, so by default git is asked.
 */
export function readGitSettings(
  folder: string,
  tree: WorkTree | undefined,
  wanted: RegExp,
  mustAsk: boolean = process.platform === 'win32',
): Map<string, string> {
  const found = configFiles(tree).flatMap((file) => settingsIn(file, wanted));
  const isForWorkTree = tree && settingsIn(join(tree.gitdir, 'config.worktree'), wanted).length > 0;
  const needsGit = mustAsk || found.includes(CONDITIONAL) || isForWorkTree || isSetInEnvironment(wanted);
  if (needsGit && findGit()) return gitConfig(tree ?? { top: folder }, wanted.source);
  return new Map(found.filter((setting) => setting !== CONDITIONAL));
}

/** No installer sets these, so they never need a process for the system's sake. */
export function ignoreSettings(folder: string, tree: WorkTree | undefined): IgnoreSettings {
  const settings = readGitSettings(folder, tree, /^core\.(excludesfile|ignorecase)$/, false);
  const named = settings.get('core.excludesfile') ?? join(userFolder(), 'ignore');
  return {
    excludesFile: named ? pathMeant(named, tree?.top ?? folder) : undefined,
    ignoreCase: isOn(settings.get('core.ignorecase')),
  };
}
