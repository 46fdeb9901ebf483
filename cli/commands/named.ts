import { GroveError } from '../../src/errors.js';
import type { Command } from '../command.js';
import { nearest } from '../suggest.js';
import { COMMANDS } from './all.js';
import { log, show } from './dig.js';
import { hook } from './hook.js';
import { blame, grep } from './mining.js';
import { write } from './write.js';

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

/** Those that must start fastest come first, so that the scripts of the others are not loaded for them. */
function* candidates(): Generator<Command> {
  yield* [...write, hook];
  yield* [log, show, grep, blame];
  yield* COMMANDS;
}

export function commandNamed(name: string): Command {
  for (const command of candidates()) if (command.name === name) return command;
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
