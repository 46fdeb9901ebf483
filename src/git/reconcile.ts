/** Brings a remote's branches and the project's together. A branch only ever moves forward. */
import type { Warning } from '../api/workspace.js';
import { type Branch, FIRST_BRANCH } from '../history/branches.js';
import type { History } from '../history/history.js';
import { joinHeads } from '../history/merge.js';
import type { Hash } from '../store/hash.js';

/** What the remote says of one branch. */
export interface RemoteBranch {
  /** From the manifest. */
  readonly listed?: Branch;
  /** The change that its git branch shows. */
  readonly shown?: Hash;
  /** Its git branch was there at the last sync, and is gone. */
  readonly deleted: boolean;
  /** What the manifest said at the last sync. */
  readonly before?: Branch;
}

/**
 * - New work brings a branch back, whoever archived it.
 * - A git branch that was deleted after it was merged, as hosts do for a pull request, is archived.
 * - Otherwise the side that changed its mind since the last sync wins.
 */
function isArchived(
  history: History,
  name: string,
  head: Hash,
  local: Branch | undefined,
  remote: RemoteBranch,
): boolean {
  const { listed, before, deleted } = remote;
  const isMerged = (): boolean =>
    history.branches
      .all()
      .some(([other, branch]) => other !== name && !branch.archived && history.graph.isAncestor(head, branch.head));
  if (deleted && name !== FIRST_BRANCH && (listed ? listed.head === head : !before) && isMerged()) return true;
  const keeps = (side: Branch | undefined): boolean => side?.archived === true && side.head === head;
  if (keeps(local) === keeps(listed) || !local || !listed) return keeps(local) || keeps(listed);
  const [archiver, other] = keeps(local) ? [local, listed] : [listed, local];
  return !before?.archived || archiver.head !== other.head;
}

export function reconcile(
  history: History,
  remotes: ReadonlyMap<string, RemoteBranch>,
  current: string | undefined,
  warn: (warning: Warning) => void,
): void {
  const { branches } = history;
  const locals = new Map(branches.all());
  for (const [name, { listed, shown }] of remotes) {
    const local = locals.get(name);
    // The remote's two heads are joined first, because every machine sees those two alike.
    const heads = [listed?.head, shown, local?.head].filter((head) => head !== undefined);
    const head = heads.length > 0 ? heads.reduce((a, b) => joinHeads(history, a, b)) : undefined;
    if (head && head !== local?.head) branches.set(name, { ...local, head });
  }
  for (const [name, remote] of remotes) {
    const branch = branches.get(name);
    if (!branch) continue;
    const wanted = isArchived(history, name, branch.head, locals.get(name), remote);
    if (wanted && name === current) {
      warn({
        code: 'branch-kept',
        message: `The branch ${name} was archived elsewhere. It stays, because you are on it.`,
      });
    }
    const archived = (wanted && name !== current) || undefined;
    if (archived !== branch.archived) branches.set(name, { ...branch, archived });
  }
}
