/**
 * Moves git's HEAD and index to a commit whose files Grove has already written. The move is first noted in the store as
 * *due*, and every step can be repeated, so one that is cut short is finished by the next command.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Warning } from '../api/workspace.js';
import { GroveError } from '../errors.js';
import type { Oid } from '../git/objects/encoding.js';
import { RemoteRecords } from '../git/remote-records.js';
import { findGit } from '../programs.js';
import { sameValue } from '../store/tree.js';
import { askGit, itemsOf, runGit } from '../work-tree/git-program.js';
import { overlookedPaths } from '../work-tree/overlooked.js';
import { type CheckoutRecord, readRecord, writeRecord } from '../work-tree/record.js';
import { type GitHead, readBranch, readHead, type WorkTree } from '../work-tree/work-tree.js';
import type { WorkingFolder } from '../workspace/folder.js';
import type { Session } from '../workspace/session.js';

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';
const NAMES = ['-z', '--name-only', '--no-renames', '--ignore-submodules'];

/** Grove moves git only where the project is the whole work tree. */
export function movableRecord({ history }: Session, tree: WorkTree): CheckoutRecord | undefined {
  const checkout = tree.prefix || !findGit() ? undefined : readRecord(history.database);
  return checkout?.apart ? undefined : checkout;
}

/** A file that `git add -N` has only announced does not count. */
function stagedSince(tree: WorkTree, commit: Oid | undefined): string[] {
  return itemsOf(runGit(tree, ['diff', '--cached', '--ita-invisible-in-index', ...NAMES, commit ?? EMPTY_TREE, '--']));
}

/** Of the files that differ between two commits, those that Grove does not write: links, filtered files, huge files. */
function filesForGit(
  { history, head, conversions }: Session,
  tree: WorkTree,
  from: Oid | undefined,
  to: Oid,
): string[] {
  const before = history.snapshot(from && new RemoteRecords(history).changeOf(from));
  const after = history.snapshot(new RemoteRecords(history).changeOf(to));
  const isGroves = (path: string): boolean =>
    [before, after, head].some((snapshot) => snapshot.tree.at(path)) && !conversions.of(path)?.isLeftToGit;
  const changed = itemsOf(runGit(tree, ['diff-tree', '-r', ...NAMES, from ?? EMPTY_TREE, to]));
  return changed.filter((path) => !isGroves(path.normalize('NFC')));
}

/** Why git must stay where it is, as the end of a sentence. Undefined if it can move. */
export function obstacleTo(session: Session, tree: WorkTree, due: GitHead): string | undefined {
  const now = readHead(tree);
  if (now.operation) return `git is in the middle of a ${now.operation}`;
  if (due.branch !== now.branch) {
    const open = runGit(tree, ['worktree', 'list', '--porcelain']).split('\n');
    if (open.includes(`branch refs/heads/${due.branch}`)) return `${due.branch} is checked out in another worktree`;
  }
  const isSameCommit = !due.commit || due.commit === now.commit;
  if (isSameCommit && due.branch === now.branch) return undefined;
  // Even between two branches at one commit, what is staged would be committed on the wrong one.
  if (stagedSince(tree, now.commit).length > 0) return 'git has changes staged';
  if (isSameCommit) return undefined;
  const forGit = new Set(filesForGit(session, tree, now.commit, due.commit));
  const rows =
    forGit.size > 0 ? itemsOf(runGit(tree, ['status', '--porcelain', '-z', '-uall', '--no-renames', '--ignored'])) : [];
  const hidden = [...overlookedPaths(tree, tree.top)].filter((path) => existsSync(join(tree.top, path)));
  const edited = [...rows.map((row) => row.slice(3)), ...hidden].find((path) => forGit.has(path));
  return edited && `${edited} has changes that only git can keep, and it has changed there too`;
}

/** Has git write some files, but not over an edit, nor into a sparse checkout. */
function update(tree: WorkTree, paths: readonly string[], commit: Oid): void {
  const edited = itemsOf(runGit(tree, ['diff', ...NAMES]));
  const untouchable = new Set([...overlookedPaths(tree, tree.top), ...edited]);
  const wanted = paths.filter((path) => !untouchable.has(path));
  if (wanted.length === 0) return;
  const list = ['--pathspec-from-file=-', '--pathspec-file-nul'];
  // It fails where an earlier try has already removed a file.
  askGit(tree, ['restore', '--staged', '--worktree', `--source=${commit}`, ...list], wanted.join('\0'));
}

/** Git would see such a file as changed back, and the next `git commit -a` would make that so for everyone. */
function refuseUnwritten({ ledger }: WorkingFolder): void {
  const lasts = ['ignored', 'unfit', undefined];
  const path = [...ledger.paths].find((one) => !lasts.includes(ledger.get(one)!.behind));
  if (path !== undefined) throw new GroveError('git-busy', `${path} is not up to date`);
}

function move(session: Session, tree: WorkTree, from: GitHead, { branch, commit }: GitHead): void {
  const ref = `refs/heads/${branch}`;
  if (commit && commit !== from.commit) {
    // An earlier try may have staged some of the commit's files. Anything else in the index is the writer's.
    const staged = new Set(stagedSince(tree, from.commit));
    if (staged.size > 0 && stagedSince(tree, commit).some((path) => staged.has(path))) {
      throw new GroveError('git-busy', 'git has changes staged');
    }
    const forGit = filesForGit(session, tree, from.commit, commit);
    if (forGit.length > 0) update(tree, forGit, commit);
  }
  const tip = readBranch(tree, branch!);
  if (commit && commit !== tip) runGit(tree, ['update-ref', '-m', 'grove: follow', ref, commit, tip ?? '']);
  if (branch !== readHead(tree).branch) {
    runGit(tree, [
      'symbolic-ref',
      '-m',
      `checkout: moving from ${from.branch ?? from.commit} to ${branch}`,
      'HEAD',
      ref,
    ]);
  }
  if (commit !== from.commit) runGit(tree, ['reset', '--quiet', '--mixed']);
}

export function leftBehind(why: string): Warning {
  const message = `Git's branch and index are left as they were, because ${why}. They follow at the next sync after that is settled.`;
  return { code: 'git-left-behind', message };
}

/** Carries out the move that is due. The working files must be up to date. */
export async function moveGit(session: Session, folder: WorkingFolder, tree: WorkTree): Promise<void> {
  const { database } = session.history;
  const checkout = readRecord(database)!;
  const { head, due } = checkout;
  if (!due || !findGit()) return;
  try {
    if (due.branch === head.branch && sameValue(readHead(tree), head)) refuseUnwritten(folder);
    move(session, tree, head, due);
  } catch (error) {
    if (!(error instanceof GroveError)) throw error;
    session.project.warn(leftBehind(error.message.replace(/\.(?: See what .*)?$/, '')));
    // A lock on the index may come between moving HEAD and resetting the index. Then the rest is still due.
    if (error.code !== 'git-busy' && !sameValue(readHead(tree), head)) return;
  }
  writeRecord(database, { ...checkout, head: sameValue(readHead(tree), due) ? due : head, due: undefined });
  await database.commit();
}
