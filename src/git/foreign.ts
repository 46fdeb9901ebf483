/** Finds the change that a git commit shows, and makes one of a commit that was made without Grove. */
import { absorb } from '../absorb/absorb.js';
import type { History } from '../history/history.js';
import { LATEST_TIME } from '../store/change.js';
import type { Hash } from '../store/hash.js';
import { sameValue } from '../store/tree.js';
import { editsOf } from './commit-edits.js';
import { Commits } from './commits.js';
import { Ledger } from './ledger.js';
import type { Commit, Oid } from './objects/encoding.js';
import type { Repository } from './objects/repository.js';
import { readable, readTrailer } from './readable.js';
import type { Reporting } from './reporting.js';

export class ForeignCommits {
  /** How many changes it has made. */
  count = 0;
  private readonly ledger: Ledger;

  constructor(
    private readonly history: History,
    private readonly git: Repository,
    private readonly reporting: Reporting,
  ) {
    this.ledger = new Ledger(history);
  }

  async changeOf(tip: Oid): Promise<Hash> {
    const unknown = this.git.ancestry([tip], (oid) => this.ledger.changeOf(oid) !== undefined)!;
    for (const [done, [oid, commit]] of [...unknown].entries()) {
      this.reporting.onProgress?.({ phase: 'Reading commits', done, total: unknown.size });
      const parents = commit.parents.map((parent) => this.ledger.changeOf(parent)!);
      this.ledger.link((await this.recognise(oid, commit, parents)) ?? this.takeIn(oid, commit, parents), oid);
    }
    return this.ledger.changeOf(tip)!;
  }

  /** A rebase, a squash and an amend all copy a trailer. It is believed only if its change makes this very commit. */
  private async recognise(oid: Oid, commit: Commit, parents: readonly Hash[]): Promise<Hash | undefined> {
    const { history, git, ledger } = this;
    const { change } = readTrailer(commit.message);
    if (!change || !history.graph.find(change) || !sameValue(history.objects.change(change).parents, parents)) {
      return undefined;
    }
    const known = (id: Hash): Oid | undefined =>
      id === change ? undefined : (commit.parents[parents.indexOf(id)] ?? ledger.commitOf(id));
    const commits = new Commits(history, git, readable(history, git), known);
    await commits.make([change]);
    return commits.find(change) === oid ? change : undefined;
  }

  private takeIn(oid: Oid, commit: Commit, parents: readonly Hash[]): Hash {
    const { history, git } = this;
    const sides = commit.parents.map((parent, at) => ({
      root: git.commit(parent).tree,
      snapshot: history.snapshot(parents[at]),
    }));
    const { start, edits } = editsOf(history, git, { oid, root: commit.tree, sides }, this.reporting.warn);
    const author = commit.author || 'unknown';
    const { message } = readTrailer(commit.message);
    const { tree, log } = absorb(start, edits, {
      label: { author, branch: '' },
      reason: message || undefined,
      imported: true,
    });
    // A merge that takes one side's text has not written it.
    const isOwn = (doc: string, blob: Hash): boolean =>
      sides.length < 2 || sides.every(({ snapshot }) => snapshot.tree.get(doc)?.blob !== blob);
    this.count++;
    return history.add({
      parents: [...new Set(parents)],
      tree,
      log: log.filter((entry) => entry.kind !== 'attempt' || isOwn(entry.doc, entry.blob)),
      author,
      time: Math.min(Math.max(commit.time * 1000, 0), LATEST_TIME),
      message,
      commit: oid,
    });
  }
}
