/** Exports the history as a git repository, and on later runs adds to it. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Exported, ExportOptions } from '../api/sharing.js';
import { GroveError } from '../errors.js';
import { Commits } from '../git/commits.js';
import { MODE, type Oid, rawPath, textPath } from '../git/objects/encoding.js';
import { fs, isomorphicGit, writeWhole } from '../git/objects/library.js';
import { Repository } from '../git/objects/repository.js';
import { entryAt, listTree } from '../git/objects/trees.js';
import { readable } from '../git/readable.js';
import { rivalOf } from '../git/rivals.js';
import type { Snapshot } from '../history/history.js';
import type { Hash } from '../store/hash.js';
import type { Session } from '../workspace/session.js';
import { applyUpdate, type ExportedFile, planUpdate } from './folder.js';
import { rootsOf } from './outputs.js';
import { outputsEdition } from './outputs-edition.js';

/** Kept in the repository, so that any copy of the project can add to it. */
const RECORD = 'grove-export.json';

interface Earlier {
  readonly outputs: boolean;
  readonly commits: Readonly<Record<Hash, Oid>>;
}

function inTheWay(what: string): GroveError {
  return new GroveError('would-overwrite', what, { hint: 'No branch or file was changed. Export to another folder.' });
}

/** The branches to write. With `at`, that is one: the branch that it names, or else the current one. */
function headsOf({ history, branch, project }: Session, snapshot: Snapshot, at: string | undefined): Map<string, Hash> {
  if (at !== undefined) return new Map([[history.branches.get(at) ? at : branch, snapshot.change!]]);
  const heads = new Map([[branch, snapshot.change!]]);
  for (const [name, { head }] of history.branches.all()) {
    const rival = heads.has(name) ? undefined : rivalOf(name, heads.keys());
    if (!rival) heads.set(name, head);
    else
      project.warn({
        code: 'branch-clash',
        message: `The branch ${name} is left out: git would confuse it with ${rival}.`,
      });
  }
  return heads;
}

/** Brings the working files and the index from one commit to another. Gives how many files it wrote. */
async function checkOut(git: Repository, dir: string, from: Oid | undefined, to: Oid): Promise<number> {
  const [before, after] = [from && git.commit(from).tree, git.commit(to).tree];
  const files = new Map<string, ExportedFile>();
  for (const [raw, { mode, oid }] of listTree(git, after)) {
    files.set(textPath(raw)!, { bytes: git.read('blob', oid), executable: mode === MODE.executable });
  }
  const earlier = Array.from(before ? listTree(git, before).keys() : [], (raw) => textPath(raw)!);
  const oidAt = (tree: Oid | undefined, path: string): Oid | undefined => entryAt(git, tree, rawPath(path))?.oid;
  const update = planUpdate(dir, files, earlier, (path, content) => oidAt(before, path) === content);
  await applyUpdate(dir, update);

  const [library, cache] = [await isomorphicGit(), {}];
  for (const filepath of earlier) if (!files.has(filepath)) await library.remove({ fs, dir, cache, filepath });
  const filepath = [...files.keys()].filter((path) => oidAt(before, path) !== oidAt(after, path));
  if (filepath.length > 0) await library.add({ fs, dir, cache, filepath, force: true, parallel: false });
  return update.write.size;
}

export async function exportRepository(
  session: Session,
  folder: string,
  snapshot: Snapshot,
  options: ExportOptions,
  begin: () => void,
): Promise<Exported> {
  const { history } = session;
  const library = await isomorphicGit();
  const bare = existsSync(join(folder, 'HEAD')) && existsSync(join(folder, 'objects'));
  const gitdir = bare ? folder : join(folder, '.git');
  const record = join(gitdir, RECORD);
  const outputs = options.outputs === true;
  const tips = new Map<string, Oid>();
  for (const name of await library.listBranches({ fs, gitdir })) {
    tips.set(name, await library.resolveRef({ fs, gitdir, ref: `refs/heads/${name}` }));
  }
  if (tips.size > 0 && !existsSync(record)) throw inTheWay(`${folder} is a git repository that Grove did not export.`);
  const earlier: Earlier = tips.size > 0 ? JSON.parse(readFileSync(record, 'utf8')) : { outputs, commits: {} };
  if (earlier.outputs !== outputs) throw inTheWay(`${folder} was exported ${outputs ? 'without' : 'with'} --outputs.`);

  const heads = headsOf(session, snapshot, options.at);
  const changes = new Map(Object.entries(earlier.commits).map(([change, commit]) => [commit, change]));
  for (const [name, head] of heads) {
    const shown = changes.get(tips.get(name) ?? '');
    if (!tips.has(name) || (shown && history.graph.find(shown) && history.graph.isAncestor(shown, head))) continue;
    throw inTheWay(`The branch ${name} in ${folder} has commits that this export would drop.`);
  }

  const git = new Repository(gitdir);
  try {
    const edition = outputs ? outputsEdition(history, git, rootsOf(snapshot)) : readable(history, git);
    const commits = new Commits(history, git, edition, (change) => earlier.commits[change], options);
    begin();
    await library.init({ fs, dir: folder, gitdir, bare });
    await commits.make(heads.values());
    await git.flush();
    await writeWhole(
      record,
      JSON.stringify({ outputs, commits: { ...earlier.commits, ...Object.fromEntries(commits.made) } }),
    );

    const [first] = heads.keys();
    if (tips.size === 0) await writeWhole(join(gitdir, 'HEAD'), `ref: refs/heads/${first}\n`);
    const open = (await library.currentBranch({ fs, gitdir })) ?? '';
    const shown = bare ? undefined : heads.get(open);
    const files = shown ? await checkOut(git, folder, tips.get(open), commits.find(shown)!) : 0;
    for (const [name, head] of heads) {
      await library.writeRef({ fs, gitdir, ref: `refs/heads/${name}`, value: commits.find(head)!, force: true });
    }
    return { folder, files, commits: commits.made.size };
  } finally {
    git.close();
  }
}
