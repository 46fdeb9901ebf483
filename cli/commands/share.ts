import { relative } from 'node:path';
import type { Remote, Synced } from '../../src/api/sharing.js';
import { GroveError } from '../../src/errors.js';
import { Grove } from '../../src/grove.js';
import { type Command, command, standalone } from '../command.js';
import { layoutFor } from '../print/attempts.js';
import { printConflictAdvice } from '../print/outcome.js';
import { count } from '../print/phrases.js';
import { style } from '../terminal/style.js';
import type { Terminal } from '../terminal/terminal.js';
import { erase } from './erase.js';

function near(folder: string): string {
  const path = relative('.', folder) || '.';
  return path.length < folder.length ? path : folder;
}

const exportTo = command({
  usage: 'export <dir>',
  summary: 'Copy the project to a plain folder or a git repository',
  details: 'Run it again to bring the copy up to date. It never overwrites a file that it did not write.',
  arguments: { dir: { kind: 'path', describe: 'Where to write' } },
  options: {
    at: { type: 'string', kind: 'ref', value: 'ref', describe: 'As it was at a branch, a change or a date' },
    outputs: { type: 'boolean', describe: 'Only the built articles and their images: no notes' },
    'front-matter': { type: 'boolean', describe: 'With --outputs, keep each root’s front matter' },
    git: { type: 'boolean', describe: 'A git repository, with a commit for each change' },
  },
  examples: [
    ['grove export ../for-my-editor --outputs', 'The article alone'],
    ['grove export --git ../archive', 'The whole history, for any git tool'],
  ],
  run: (grove, { dir, at, outputs, git, 'front-matter': frontMatter }, out) =>
    grove.export(dir, { at, outputs, git, frontMatter, onProgress: out.progress }),
  print({ folder, files, commits }, out) {
    const written = [commits > 0 && count(commits, 'commit'), files > 0 && count(files, 'file')].filter(Boolean);
    out.line(
      written.length > 0 ? `Exported ${written.join(' and ')} to ${near(folder)}` : `${near(folder)} is up to date`,
    );
  },
});

function editRemotes(grove: Grove, action?: string, name?: string, url?: string): Promise<Remote | Remote[]> {
  if (action === undefined) return grove.remotes();
  if (action === 'add' && name !== undefined && url !== undefined) return grove.addRemote(name, url);
  if (action === 'remove' && name !== undefined && url === undefined) return grove.removeRemote(name);
  throw new GroveError('usage', 'Type `grove remote add <name> <url>` or `grove remote remove <name>`.');
}

const remote = command({
  usage: 'remote [action] [name] [url]',
  summary: 'List, add or remove the repositories that you sync with',
  arguments: {
    action: { choices: ['add', 'remove'], describe: 'Without one, the remotes are listed' },
    name: { kind: 'remote', describe: 'What you call it' },
    url: { describe: 'Any URL or path that git takes' },
  },
  examples: [['grove remote add backup /media/stick/article.git', 'Then run `grove sync backup`']],
  run: (grove, { action, name, url }) => editRemotes(grove, action, name, url),
  print(result, out, { action }) {
    if (!Array.isArray(result)) out.line(`${action === 'add' ? 'Added' : 'Removed'} ${result.name}: ${result.url}`);
    else if (result.length === 0) out.note('No remotes yet. `grove sync <url>` adds the first.');
    else {
      const width = Math.max(...result.map(({ name }) => name.length));
      for (const { name, url } of result) out.line(`${style.bold(name.padEnd(width))}  ${url}`);
    }
  },
});

function printSynced({ sent, received, conflicts }: Synced, out: Terminal): void {
  const moved = [received > 0 && `received ${count(received, 'change')}`, sent > 0 && `sent ${count(sent, 'change')}`];
  out.line(sent + received > 0 ? `Synced: ${moved.filter(Boolean).join(', ')}` : 'Synced: nothing new');
  printConflicts(conflicts, out);
}

function printConflicts(conflicts: readonly string[], out: Terminal): void {
  out.table(
    conflicts.map((path) => [style.red('conflict'), out.path(path)]),
    '  ',
  );
  printConflictAdvice(conflicts, out);
}

const sync = command({
  usage: 'sync [remote]',
  summary: 'Save, fetch, merge and push, for every branch',
  details:
    'Any git repository can be the remote, and an empty one is best. Everything is uploaded: notes, rejected attempts and prompts too. For HTTPS, a token is read from GROVE_GIT_TOKEN.',
  arguments: { remote: { kind: 'remote', describe: "A remote's name, or a URL. The first URL becomes origin" } },
  options: {
    push: { type: 'boolean', default: true, describe: 'Take in what is new, and send nothing' },
    'allow-secrets': { type: 'boolean', describe: 'Upload what secret-found held, and remember those finds' },
  },
  examples: [
    ['grove sync git@example.com:me/article.git', 'The first time'],
    ['grove sync', 'Ever after'],
  ],
  run: (grove, { remote, push, 'allow-secrets': allowSecrets }, out) =>
    grove.sync({ remote, push, allowSecrets, prompt: out.interactive, onProgress: out.progress }),
  print: printSynced,
});

/** The last part of an address, as git would name the folder. */
function folderFor(url: string): string {
  const name = /([^/\\:@]+?)(?:[/\\]*\.git)?[/\\]*$/.exec(url.trim())?.[1];
  if (name && !/^\.+$/.test(name)) return name;
  throw new GroveError('usage', 'That address suggests no name for the folder.', { hint: 'Give one after it.' });
}

const clone = standalone({
  usage: 'clone <url> [dir]',
  summary: 'Copy a Grove remote, or take in the history of any git repository',
  arguments: {
    url: { describe: 'Any URL or path that git takes' },
    dir: { kind: 'path', describe: "A new or empty folder. The repository's name by default" },
  },
  examples: [['grove clone git@example.com:me/article.git', 'Makes the folder article']],
  async run(options, { url, dir }, out) {
    const started = process.cpuUsage();
    const grove = await Grove.clone(url, dir ?? folderFor(url), {
      ...options,
      prompt: out.interactive,
      onProgress: out.progress,
      prepare: false,
    });
    // Only the command knows how a log is laid out.
    const layouts = [layoutFor(out, {}), layoutFor(out, { patch: true })] as const;
    const { countChanges, prepare } = await import('../../src/operations/prepare.js');
    await prepare(grove, { started, layouts, onProgress: out.progress });
    const { branch, conflicts } = await grove.status();
    return { root: grove.root, branch, received: await countChanges(grove), conflicts };
  },
  print({ root, branch, received, conflicts }, out) {
    out.line(`Cloned ${count(received, 'change')} into ${near(root)}, on ${branch}`);
    out.root = root;
    printConflicts(conflicts, out);
  },
});

export const share: readonly Command[] = [exportTo, remote, sync, clone, erase];
