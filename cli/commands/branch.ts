import { GroveError } from '../../src/errors.js';
import { command } from '../command.js';
import { printChange, printConflictAdvice, printOutcome } from '../print/outcome.js';
import { count, quoted, short } from '../print/phrases.js';
import { oneLine, style } from '../terminal/style.js';

export const branch = command({
  usage: 'branch [name]',
  summary: 'List, make or archive branches',
  details: "An archived branch's attempts stay in the log, and switching to it brings it back.",
  arguments: { name: { kind: 'branch', describe: 'The branch to make or archive' } },
  options: {
    at: { type: 'string', kind: 'ref', describe: 'Start it at a branch, a change or a date' },
    archive: { type: 'boolean', alias: 'd', describe: 'Take it off the list' },
    archived: { type: 'boolean', describe: 'List archived branches too' },
  },
  examples: [
    ['grove branch first-draft --at HEAD~5', 'Name an earlier state'],
    ['grove branch -d shorter', 'Put a detour away'],
  ],
  async run(grove, { name, at, archive, archived }) {
    const wrong =
      name === undefined
        ? (archive || at !== undefined) && `${archive ? '-d' : '--at'} needs the name of a branch.`
        : (archived && '--archived lists branches, and takes no name. -d archives one.') ||
          (archive && at !== undefined && '-d and --at do not go together.');
    if (wrong) throw new GroveError('usage', wrong, { hint: 'See `grove branch --help`.' });
    if (name === undefined) return grove.branches({ archived });
    return archive ? grove.archive(name) : grove.branch(name, { at });
  },
  print(result, out, { archive }) {
    if (Array.isArray(result)) {
      const rows = result.map(({ name, current, head, archived }) => [
        current ? style.green(`● ${style.bold(oneLine(name))}`) : `  ${oneLine(name)}`,
        style.yellow(short(head)) + style.dim(archived ? '  archived' : ''),
      ]);
      out.table(rows);
    } else if (archive) out.wrapped(`Archived ${style.bold(result.name)}. Its attempts stay in the log.`);
    else out.wrapped(`Made ${style.bold(result.name)}. \`grove switch ${quoted(result.name)}\` goes there.`);
  },
});

export const switchTo = command({
  usage: 'switch <name>',
  summary: 'Go to another branch',
  details: 'Unsaved edits are saved on the branch being left.',
  arguments: { name: { kind: 'branch', describe: 'The branch' } },
  options: { create: { type: 'boolean', alias: 'c', describe: 'Make it first' } },
  examples: [['grove switch -c shorter', 'Start a detour']],
  run: (grove, { name, create }) => grove.switch(name, { create }),
  json: (outcome, { name }) => ({ branch: name, ...outcome }),
  print({ written, conflicts }, out, { name, create }) {
    const updated = written.length > 0 ? ` · ${count(written.length, 'file')} updated` : '';
    out.line(`On ${create ? 'the new branch ' : ''}${style.bold(oneLine(name))}${updated}`);
    printConflictAdvice(conflicts, out);
  },
});

export const merge = command({
  usage: 'merge <branch>',
  summary: 'Bring in the work of another branch',
  details: 'It always completes. Where two edits collide, both are kept and the file is flagged.',
  arguments: { branch: { kind: 'ref', describe: 'A branch, or any change' } },
  options: {
    only: {
      type: 'string',
      array: true,
      kind: 'file',
      describe: 'Take just these. A later merge still brings the rest',
    },
  },
  examples: [
    ['grove merge shorter', 'Take the whole detour'],
    ['grove merge shorter --only intro.md', 'Take one section of it'],
  ],
  run: (grove, { branch, only }) => grove.merge(branch, { only }),
  print(outcome, out, { branch }) {
    const name = style.bold(oneLine(branch));
    out.line(outcome.change || outcome.written.length > 0 ? `Merged ${name}` : `${name} has nothing new.`);
    printOutcome(outcome, out);
  },
});

export const resolve = command({
  usage: 'resolve <file>',
  summary: 'Settle a conflict',
  details:
    'On a terminal it walks the conflicts one by one. Editing the markers away and saving settles them too. The side not taken stays in the log.',
  options: {
    take: {
      type: 'string',
      kind: 'branch',
      value: 'side',
      describe: 'For every conflict: an author, a branch, base or both',
    },
  },
  examples: [
    ['grove resolve intro.md', 'Choose with one key each'],
    ['grove resolve intro.md --take shorter', "Take that branch's side throughout"],
  ],
  async run(grove, { file, take }, out) {
    if (take !== undefined || !out.interactive) return grove.resolve(file, { take });
    return (await import('../walk-conflicts.js')).walkConflicts(grove, file, out);
  },
  print({ conflicts }, out, { file }) {
    const [path, open] = [out.path(file), conflicts.map((conflict) => out.path(conflict))];
    out.line(open.includes(path) ? `${path} is still in conflict, and can wait.` : `Settled ${path}`);
    const others = open.filter((other) => other !== path);
    if (others.length > 0) out.wrapped(style.dim(`Also in conflict: ${others.join(', ')}`));
  },
});

export const undo = command({
  usage: 'undo [change]',
  summary: 'Take back your last change, or any one change',
  details: "It makes a new change, and keeps everyone's later work. Repeat it to step further back.",
  arguments: { change: { kind: 'ref', describe: 'A change from `grove log`' } },
  examples: [
    ['grove undo', 'Take back the last thing you did'],
    ['grove undo 5d1e', 'Take out an older change, and keep what came after'],
  ],
  run: (grove, { change }) => grove.undo(change),
  print: (outcome, out) => printChange(outcome, out, 'Nothing to undo.'),
});

export const redo = command({
  usage: 'redo',
  summary: 'Bring back what you last undid',
  examples: [['grove redo', 'Change your mind again']],
  run: (grove) => grove.redo(),
  print: (outcome, out) => printChange(outcome, out, 'Nothing to redo.'),
});
