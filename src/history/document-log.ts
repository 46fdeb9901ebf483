/** One document's log: its attempts, and what was said of them. Entries are decoded only when they are asked for. */

import type { Hash } from '../hash.js';
import { type AttemptEntry, type Change, entryId, type LogEntry, type VerdictEntry } from '../store/change.js';
import type { HunkEntry } from '../store/log-entry.js';
import type { LogList } from '../store/log-kinds.js';
import { type Node, type Reach, reaches } from './graph.js';
import type { History } from './history.js';
import type { Row } from './log-index.js';

export interface Logged<Entry extends LogEntry = LogEntry> {
  readonly id: Hash;
  readonly entry: Entry;
  readonly change: Change;
  readonly node: Node;
  readonly row: Row;
}

export type LoggedAttempt = Logged<AttemptEntry>;
type Of<Kind> = Extract<LogEntry, { kind: Kind }>;

/** Words that were said of an attempt. */
export interface Remark {
  readonly text: string;
  readonly by: Logged;
  readonly withdrawn: boolean;
}

/** A moment at which an attempt became the output. */
export interface Reign {
  readonly attempt: LoggedAttempt;
  readonly since: Logged<AttemptEntry | VerdictEntry | HunkEntry>;
}

/** An attempt that was imported names its own author. */
export const authorOf = ({ entry, change }: Logged): string =>
  (entry.kind === 'attempt' ? entry.author : undefined) ?? change.author;

/** An agent wrote it straight into the file. It is the output from the start, and still waits for a verdict. */
export const isAgentsEdit = ({ origin, proposed }: AttemptEntry): boolean => origin === 'model' && !proposed;

function loggedAt(history: History, node: Node, index: number): Logged | undefined {
  const change = history.objects.change(node.id);
  const entry = change.log[index];
  const { chain, step, stamp } = node;
  const id = entryId(node.id, index);
  return entry && { id, entry, change, node, row: { chain, step, stamp, index, kind: entry.kind } };
}

/** The log entries of one kind, in any document, whose ids begin with four or more hex digits. */
export function entriesMatching<Kind extends LogEntry['kind']>(
  history: History,
  kind: Kind,
  prefix: string,
): Logged<Of<Kind>>[] {
  return history.graph
    .matching(prefix)
    .map(({ node, index }) => (index === undefined ? undefined : loggedAt(history, node, index)))
    .filter((logged): logged is Logged<Of<Kind>> => logged?.entry.kind === kind);
}

export class DocumentLog {
  private readonly lists: Partial<Record<LogList, Row[]>> = {};
  private readonly loaded = new Map<string, Logged[]>();
  private retracted?: Set<Hash>;
  private said?: Map<Hash, Logged<Of<'verdict' | 'hunk' | 'note'>>[]>;

  /** With a reach, the log as that history has it. Without, every branch's. */
  constructor(
    readonly history: History,
    readonly doc: string,
    private readonly reach?: Reach,
  ) {}

  /** Newest first. */
  rows(list: LogList): readonly Row[] {
    const { reach } = this;
    this.lists[list] ??= this.history.logs.rows(this.doc, list).filter((row) => !reach || reaches(reach, row));
    return this.lists[list];
  }

  load<Entry extends LogEntry = AttemptEntry>(row: Row): Logged<Entry> {
    return loggedAt(this.history, this.history.graph.at(row), row.index) as Logged<Entry>;
  }

  /** Newest first. */
  *attempts(): Generator<LoggedAttempt> {
    for (const row of this.rows('attempts')) yield this.load(row);
  }

  /** Any branch's attempt at this document. */
  attempt(id: Hash): LoggedAttempt | undefined {
    return entriesMatching(this.history, 'attempt', id).find(({ entry }) => entry.doc === this.doc);
  }

  findAttempt(wanted: (attempt: AttemptEntry) => boolean): LoggedAttempt | undefined {
    for (const attempt of this.attempts()) if (wanted(attempt.entry)) return attempt;
    return undefined;
  }

  private marks<Kind extends LogEntry['kind']>(kind: Kind): Logged<Of<Kind>>[] {
    if (!this.loaded.has(kind)) {
      const rows = this.rows('marks').filter((row) => row.kind === kind);
      this.loaded.set(
        kind,
        rows.map((row) => this.load(row)),
      );
    }
    return this.loaded.get(kind) as Logged<Of<Kind>>[];
  }

  isRetracted(id: Hash): boolean {
    if (!this.retracted) {
      this.retracted = new Set();
      for (const { id, entry } of this.marks('retract')) if (!this.retracted.has(id)) this.retracted.add(entry.entry);
    }
    return this.retracted.has(id);
  }

  /** The entries of a kind that have not been retracted, newest first. Of attempts, only the deliberate ones. */
  standing<Kind extends LogEntry['kind']>(kind: Kind): Logged<Of<Kind>>[] {
    return this.marks(kind).filter(({ id }) => !this.isRetracted(id));
  }

  /** Oldest first. */
  private saidOf(attempt: Hash): Logged<Of<'verdict' | 'hunk' | 'note'>>[] {
    if (!this.said) {
      this.said = new Map();
      const all = [...this.marks('verdict'), ...this.marks('hunk'), ...this.marks('note')];
      for (const logged of all.sort((a, b) => this.history.logs.compare(a.row, b.row))) {
        if (!this.said.get(logged.entry.attempt)?.push(logged)) this.said.set(logged.entry.attempt, [logged]);
      }
    }
    return this.said.get(attempt) ?? [];
  }

  /** Whether an attempt has a verdict or a note, or was ever withdrawn. */
  isRemarked(attempt: Hash): boolean {
    if (this.rows('marks').length === 0) return false;
    return this.saidOf(attempt).length > 0 || this.marks('retract').some(({ entry }) => entry.entry === attempt);
  }

  /** The latest verdict that stands on a whole attempt, and the latest since then on each of its hunks. */
  private verdictsOn(attempt: Hash): { whole?: VerdictEntry; byHunk: Map<number, HunkEntry> } {
    let whole: VerdictEntry | undefined;
    const byHunk = new Map<number, HunkEntry>();
    for (const { id, entry } of this.saidOf(attempt)) {
      if (entry.kind === 'note' || this.isRetracted(id)) continue;
      if (entry.kind === 'hunk') for (const n of entry.hunks) byHunk.set(n, entry);
      else {
        whole = entry;
        byHunk.clear();
      }
    }
    return { whole, byHunk };
  }

  /** By number, the verdicts that were given by hunk and still stand. */
  judgedHunks(attempt: Hash): ReadonlyMap<number, HunkEntry> {
    return this.verdictsOn(attempt).byHunk;
  }

  /** Oldest first, the withdrawn ones too. */
  hunkEntriesOn(attempt: Hash): Logged<HunkEntry>[] {
    return this.saidOf(attempt).filter((said): said is Logged<HunkEntry> => said.entry.kind === 'hunk');
  }

  verdictOnHunk(attempt: Hash, n: number): VerdictEntry['verdict'] | undefined {
    const { whole, byHunk } = this.verdictsOn(attempt);
    return (byHunk.get(n) ?? whole)?.verdict;
  }

  /** The latest verdict that stands. Once every hunk has one, the attempt is accepted if any of them is. */
  verdictOn(attempt: Hash): VerdictEntry['verdict'] | undefined {
    const { whole, byHunk } = this.verdictsOn(attempt);
    const judged = [...byHunk.values()];
    const areAllJudged = judged.some(({ of }) => byHunk.size >= of);
    if (!whole && !areAllJudged) return undefined;
    const verdicts = areAllJudged ? judged : [...judged, whole!];
    return verdicts.some(({ verdict }) => verdict === 'accepted') ? 'accepted' : 'rejected';
  }

  /** Whether a proposal or an agent's edit, or any hunk of one, waits for a verdict. */
  isWaiting({ id, entry }: LoggedAttempt): boolean {
    return (entry.proposed === true || isAgentsEdit(entry)) && !this.verdictOn(id) && !this.isRetracted(id);
  }

  /** The same for a proposal alone. */
  isPending(attempt: LoggedAttempt): boolean {
    return attempt.entry.proposed === true && this.isWaiting(attempt);
  }

  /** Oldest first. */
  remarksOn(attempt: LoggedAttempt): Remark[] {
    return [attempt, ...this.saidOf(attempt.id)].flatMap((by) => {
      const text = by.entry.kind === 'note' ? by.entry.text : by.entry.reason;
      return text ? [{ text, by, withdrawn: by !== attempt && this.isRetracted(by.id) }] : [];
    });
  }

  /** Each time that an attempt was made the output, by a save or by a verdict, newest first. */
  *reigns(): Generator<Reign> {
    const verdicts = [...this.standing('verdict'), ...this.standing('hunk').filter(({ entry }) => entry.from)]
      .filter(({ entry }) => entry.verdict === 'accepted')
      .sort((a, b) => this.history.logs.compare(b.row, a.row));
    const rows = this.rows('attempts');
    for (let [saved, judged] = [0, 0]; saved < rows.length || judged < verdicts.length; ) {
      const [row, verdict] = [rows[saved], verdicts[judged]];
      if (verdict && (!row || this.history.logs.compare(verdict.row, row) > 0)) {
        const attempt = this.attempt(verdict.entry.attempt);
        if (attempt) yield { attempt, since: verdict };
        judged++;
      } else {
        const attempt = this.load(rows[saved++]!);
        if (!attempt.entry.proposed) yield { attempt, since: attempt };
      }
    }
  }

  /** The attempt that an output with this blob stands for. It is another branch's if the text was taken from there. */
  holderOf(blob: Hash): LoggedAttempt | undefined {
    for (const { attempt } of this.reigns()) if (attempt.entry.blob === blob) return attempt;
    return new DocumentLog(this.history, this.doc).findAttempt((entry) => entry.blob === blob);
  }
}
