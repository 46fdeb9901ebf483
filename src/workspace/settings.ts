/** Settings live in the project's `.grove/` or the user's config folder. They never sync. */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { codeOf, GroveError } from '../errors.js';
import { isWebAddress } from '../text/web-address.js';

export interface Settings {
  readonly author?: string;
  readonly email?: string;
  readonly model?: string;
  readonly attempts?: number;
  readonly budget?: number;
  readonly maxTokens?: number;
  readonly authWebhook?: string;
  readonly eventWebhook?: string;
}

export type SettingName = keyof Settings;

interface Setting {
  readonly about: string;
  /** For a number, the least that it may be. */
  readonly least?: number;
  readonly isUrl?: true;
}

export const SETTINGS: Readonly<Record<SettingName, Setting>> = {
  author: { about: 'The name on your changes' },
  email: { about: 'The address on the git commits of your changes' },
  model: { about: 'The model that drafts, as provider:name' },
  attempts: { about: 'How many attempts a file lists in its attempts block', least: 0 },
  budget: { about: 'The most tokens in a prompt', least: 1 },
  maxTokens: { about: 'The most tokens in a reply', least: 1 },
  authWebhook: { about: 'The URL that is asked what a guest may read and write', isUrl: true },
  eventWebhook: { about: 'The URL that `ui` and `watch` tell of each change', isUrl: true },
};

/** Where the user's own settings are kept. */
export function userFolder(): string {
  const { XDG_CONFIG_HOME, APPDATA, HOME } = process.env;
  return join(
    XDG_CONFIG_HOME || (process.platform === 'win32' && APPDATA) || join(HOME || homedir(), '.config'),
    'grove',
  );
}

/** The file of a project's settings or, with no root, of the user's. */
function settingsFile(root?: string): string {
  return join(root ? join(root, '.grove') : userFolder(), 'config.json');
}

export function settingName(name: string): SettingName {
  if (Object.hasOwn(SETTINGS, name)) return name as SettingName;
  throw new GroveError('usage', `There is no setting "${name}".`, {
    hint: `The settings are ${Object.keys(SETTINGS).join(', ')}.`,
  });
}

function isValid(name: SettingName, value: unknown): boolean {
  const { least, isUrl } = SETTINGS[name];
  if (isUrl) return typeof value === 'string' && isWebAddress(value);
  if (least === undefined) return typeof value === 'string' && value.trim() !== '';
  return Number.isSafeInteger(value) && (value as number) >= least;
}

function wanted(name: SettingName): string {
  const { least, isUrl } = SETTINGS[name];
  if (isUrl) return `"${name}" must be an http or https URL, with no name or password before its host.`;
  return `"${name}" must be ${least === undefined ? 'some text' : `a whole number, ${least} or more`}.`;
}

function readFile(file: string): Record<string, unknown> {
  try {
    const found: unknown = JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
    if (typeof found !== 'object' || !found || Array.isArray(found)) throw new Error('it is not a JSON object');
    return found as Record<string, unknown>;
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT' || codeOf(cause) === 'ENOTDIR') return {};
    throw new GroveError('bad-settings', `The settings cannot be read: ${(cause as Error).message}.`, {
      path: file,
      hint: 'Mend the file or delete it.',
      cause,
    });
  }
}

/** The user's settings, overridden by the project's. */
export function readSettings(root?: string): Settings {
  const settings: Record<string, unknown> = {};
  for (const file of root ? [settingsFile(), settingsFile(root)] : [settingsFile()]) {
    const found = readFile(file);
    for (const name of Object.keys(SETTINGS) as SettingName[]) {
      if (found[name] === undefined) continue;
      if (!isValid(name, found[name])) {
        throw new GroveError('bad-settings', wanted(name), { path: file, hint: 'Set it again with `grove config`.' });
      }
      settings[name] = found[name];
    }
  }
  // As a project's model, 'none' sets aside the user's.
  if (settings.model === 'none') delete settings.model;
  return settings;
}

/** Sets one setting as it was typed, or with no value, unsets it. Keys that this version does not know are kept. */
export function writeSetting(root: string | undefined, name: SettingName, typed: string | undefined): void {
  const value = SETTINGS[name].least !== undefined && typed?.trim() ? Number(typed) : typed;
  if (value !== undefined && !isValid(name, value)) throw new GroveError('usage', wanted(name));
  const file = settingsFile(root);
  const text = `${JSON.stringify({ ...readFile(file), [name]: value }, null, 2)}\n`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, text, { flush: true });
  renameSync(`${file}.${process.pid}`, file);
}
