/** Takes in the history of a plain git clone of a Grove remote. It reads `.git`, and needs no network. */
import { lstatSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../errors.js';
import { FIRST_BRANCH, HISTORY_BRANCH, isBranchName } from '../history/branches.js';
import { joinHeads } from '../history/merge.js';
import { hashOf } from '../store/hash.js';
import { replaceFile } from '../workspace/disk.js';
import type { Project } from '../workspace/project.js';
import { type Side, withDrift } from './drift.js';
import { ForeignCommits } from './foreign.js';
import { across } from './manifest.js';
import { type Oid, rawPath } from './objects/encoding.js';
import { fs, isomorphicGit } from './objects/library.js';
import { Repository } from './objects/repository.js';
import { pull } from './pull.js';
import { readTrailer } from './readable.js';
import { addRemote, ORIGIN } from './remotes.js';
import { reportingTo } from './reporting.js';
import type { Listing } from './transport/transport.js';

interface Clone {
  readonly head: Oid;
  readonly branch?: string;
  /** The remote that has a history branch, as it was last fetched. */
  readonly origin?: { readonly url: string; readonly listing: Listing };
}

async function inspect(gitdir: string): Promise<Clone | undefined> {
  const git = await isomorphicGit();
  const tipOf = (ref: string): Promise<Oid> => git.resolveRef({ fs, gitdir, ref });
  const head = await tipOf('HEAD').catch(() => undefined);
  if (head?.length !== 40) return undefined;
  const branch = (await git.currentBranch({ fs, gitdir })) ?? undefined;
  for (const { remote, url } of await git.listRemotes({ fs, gitdir })) {
    const names = (await git.listBranches({ fs, gitdir, remote })).filter((name) => name !== 'HEAD');
    if (!url || !names.includes(HISTORY_BRANCH)) continue;
    const branches = new Map<string, Oid>();
    for (const name of names) branches.set(name, await tipOf(`refs/remotes/${remote}/${name}`));
    return { head, branch, origin: { url, listing: { branches } } };
  }
  return { head, branch };
}

/** Brings the files up to what their commit stands for, so that its drift is not saved as an edit. */
function addDrift(root: string, git: Repository, side: Side): void {
  for (const { path, kind, embeds } of side.snapshot.tree.entries) {
    const file = join(root, path);
    if ((kind !== 'document' && !embeds) || !lstatSync(file, { throwIfNoEntry: false })?.isFile()) continue;
    const bytes = readFileSync(file);
    const mended = withDrift(git, side, rawPath(path), bytes);
    if (mended !== bytes) replaceFile({ root, file, expected: hashOf(bytes) }, mended, undefined);
  }
}

async function adopt(
  project: Project,
  git: Repository,
  { head, branch, origin }: Required<Pick<Clone, 'origin'>> & Clone,
): Promise<void> {
  const reporting = reportingTo(project);
  const { url } = await addRemote(project, ORIGIN, origin.url);
  const fetched = await project.write(
    async (session) => {
      const { history } = session;
      const { manifest } = await pull(history, git, { url, listing: origin.listing }, reporting);
      const change = await new ForeignCommits(history, git, reporting).changeOf(head);
      session.branch = branch && isBranchName(branch) ? across(manifest.trunk, branch) : FIRST_BRANCH;
      // The files show the commit that is checked out, which may be behind what was fetched.
      const ahead = history.branches.get(session.branch)?.head;
      history.branches.set(session.branch, { head: change });
      addDrift(project.root, git, { root: git.commit(head).tree, snapshot: session.head });
      return ahead;
    },
    { adopting: true },
  );
  await project.write(({ history, branch: name, head: { change } }) => {
    history.branches.set(name, { head: joinHeads(history, change!, fetched ?? change!) });
  });
}

/** For a new, empty store. Gives false if the folder is no clone of a Grove remote. */
export async function adoptClone(project: Project): Promise<boolean> {
  const gitdir = join(project.root, '.git');
  const found = statSync(gitdir).isDirectory() ? await inspect(gitdir) : undefined;
  if (!found || found.branch === HISTORY_BRANCH) return false;
  const git = new Repository(gitdir);
  let isPartial: boolean;
  try {
    if (found.origin) await adopt(project, git, { ...found, origin: found.origin });
    isPartial = !found.origin && readTrailer(git.commit(found.head).message).change !== undefined;
  } catch (error) {
    if (codeOf(error) !== 'git-damaged') throw error;
    isPartial = found.origin !== undefined;
  } finally {
    git.close();
  }
  if (isPartial) {
    const message = `This git repository came from Grove, but lacks its history, so the project starts afresh. To have the history, use \`grove clone\`.`;
    project.warn({ code: 'history-not-adopted', message });
  }
  return found.origin !== undefined && !isPartial;
}
