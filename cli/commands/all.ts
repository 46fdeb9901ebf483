import { GroveError } from '../../src/errors.js';
import type { Command } from '../command.js';
import { nearest } from '../suggest.js';
import { model } from './model.js';
import { running } from './running.js';
import { share } from './share.js';
import { verdicts } from './verdicts.js';

const isMining = ({ name }: Command): boolean => name === 'grep' || name === 'blame';

export const GROUPS: readonly { readonly title: string; readonly commands: readonly Command[] }[] = [
  { title: 'Dig', commands: [...verdicts, ...model.filter(isMining)] },
  { title: 'Share', commands: share },
  { title: 'Work with a model', commands: model.filter((command) => !isMining(command)) },
  { title: 'Keep running', commands: running },
];

export const COMMANDS: readonly Command[] = GROUPS.flatMap(({ commands }) => commands);

/** What people who know git will type. */
const HABITS = new Map([
  ['add', 'save'],
  ['commit', 'save'],
  ['checkout', 'switch'],
  ['stash', 'switch'],
  ['push', 'sync'],
  ['pull', 'sync'],
  ['fetch', 'sync'],
  ['revert', 'undo'],
  ['reset', 'undo'],
  ['fsck', 'verify'],
  ['history', 'log'],
  ['move', 'mv'],
  ['rename', 'mv'],
]);

export function commandNamed(name: string): Command {
  const found = COMMANDS.find((command) => command.name === name);
  if (found) return found;
  const meant =
    HABITS.get(name) ??
    nearest(
      name,
      COMMANDS.map((command) => command.name),
    );
  throw new GroveError('usage', `There is no command "${name}".`, {
    hint: meant ? `Did you mean \`grove ${meant}\`?` : '`grove --help` lists them.',
  });
}
