import { GroveError } from '../../src/errors.js';
import { Project } from '../../src/workspace/project.js';
import { readSettings, SETTINGS, type SettingName, settingName, writeSetting } from '../../src/workspace/settings.js';
import { standalone } from '../command.js';
import { oneLine, style } from '../terminal/style.js';

const VERBS = ['get', 'set', 'unset', 'list'] as const;
type Verb = (typeof VERBS)[number];
const WORDS: Readonly<Record<Verb, readonly string[]>> = {
  list: [],
  get: ['name'],
  unset: ['name'],
  set: ['name', 'value'],
};

/** The verb may be said, or follow from the flags and the number of words. */
function understood(words: readonly string[], flagged?: Verb): [Verb, ...string[]] {
  const said = VERBS.find((verb) => verb === words[0]);
  const rest = words.slice(said ? 1 : 0);
  const verb = said ?? flagged ?? (['list', 'get'] as const)[rest.length] ?? 'set';
  if (rest.length === WORDS[verb].length && (flagged ?? verb) === verb) return [verb, ...rest];
  const form = [verb, ...WORDS[verb].map((word) => `<${word}>`)].join(' ');
  throw new GroveError('usage', `The form is \`grove config ${form}\`.`, {
    hint: 'Put quotes around a value with spaces.',
  });
}

export const config = standalone({
  usage: 'config [words..]',
  summary: 'List, read or change the settings',
  details: `They are ${Object.keys(SETTINGS).join(', ')}. A project's settings override your own, and never sync.`,
  arguments: {
    words: { kind: 'text', describe: 'Nothing to list them, a name to read one, a name and a value to set it' },
  },
  options: {
    global: { type: 'boolean', describe: 'Your own settings, for every project' },
    unset: { type: 'boolean', describe: 'Remove the setting' },
    list: { type: 'boolean', alias: 'l', describe: 'List the settings' },
  },
  examples: [
    ['grove config --global author "Mary Shelley"', 'Sign your changes everywhere'],
    ['grove config --unset model', 'Go back to your own model in this project'],
  ],
  run(_, { words, global, unset, list }) {
    const [verb, typed, value] = understood(words, unset ? 'unset' : list ? 'list' : undefined);
    const name = typed === undefined ? undefined : settingName(typed);
    const writes = verb === 'set' || verb === 'unset';
    const root = global ? undefined : Project.rootAbove('.');
    if (writes && !global && !root) {
      throw new GroveError('no-project', 'This folder is not in a Grove project.', {
        hint: 'Add --global to set it for all of your projects.',
      });
    }
    if (writes) writeSetting(root, name!, value);
    return { verb, name, settings: readSettings(root) };
  },
  json: ({ name, settings }) => (name ? { [name]: settings[name] ?? null } : settings),
  print({ verb, name, settings }, out) {
    const shown = (one: SettingName): string =>
      settings[one] === undefined ? style.dim('not set') : oneLine(`${settings[one]}`);
    if (!name)
      out.table(
        (Object.keys(SETTINGS) as SettingName[]).map((one) => [
          style.cyan(one),
          shown(one),
          style.dim(SETTINGS[one].about),
        ]),
      );
    else if (verb !== 'get') out.line(`${name} is ${shown(name)}`);
    else if (settings[name] === undefined) out.note(`${name} is not set`);
    else out.exact(`${settings[name]}\n`);
  },
  failed: ({ verb, name, settings }) => verb === 'get' && settings[name!] === undefined,
});
