/** Log entries, as the library shows them. */
import type { Attempt, AttemptStatus, LogOptions } from '../api/history.js';
import { GroveError } from '../errors.js';
import { DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import { reaches } from '../history/graph.js';
import type { Snapshot } from '../history/history.js';
import type { Row } from '../history/log-index.js';
import { findLogged } from '../history/refs.js';
import { type Clock, entryId } from '../store/change.js';
import type { Hash } from '../store/hash.js';
import { diffWords } from '../text/diff.js';

/** To the second. */
export function isoTime(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19)}Z`;
}

export function clockInfo(clock: Clock): Record<string, number> {
  return Object.fromEntries(clock);
}

export function findAttempt(head: Snapshot, id: string): LoggedAttempt {
  const found = findLogged(head, 'attempt', id);
  if (found) return found;
  throw new GroveError('unknown-id', `No attempt has the id "${id}".`, {
    hint: 'Give four or more characters of an id from `grove log <file>`.',
  });
}

/** One document's attempts on every branch, as they look from `head`. */
export class AttemptList {
  readonly log: DocumentLog;
  private readonly current: Hash | undefined;
  private readonly chains: number;

  /** `path` is for a file that `head` does not have. */
  constructor(
    private readonly head: Snapshot,
    private readonly doc: string,
    private readonly path?: string,
  ) {
    const entry = head.tree.get(doc);
    this.log = new DocumentLog(head.history, doc);
    this.current =
      entry && entry.kind !== 'file'
        ? new DocumentLog(head.history, doc, head.reach).holderOf(entry.blob)?.id
        : undefined;
    this.chains = head.history.graph.everything.length;
  }

  statusOf(attempt: LoggedAttempt): AttemptStatus {
    if (attempt.id === this.current) return 'current';
    if (this.log.verdictOn(attempt.id) === 'rejected') return 'rejected';
    return this.log.isPending(attempt) ? 'proposed' : 'superseded';
  }

  /** The nearest newer attempt that had not seen this one, or else the nearest older one that it had not seen. */
  private concurrentWith(row: Row, place?: number): Hash | undefined {
    if (this.chains < 2) return undefined;
    const { graph, logs } = this.head.history;
    const [rows, node] = [this.log.rows('attempts'), graph.at(row)];
    const at = place ?? rows.findIndex((other) => logs.compare(other, row) === 0);
    // Once one attempt of a chain is in line with this one, so are all that lie further along it.
    const nearest = (step: 1 | -1, inLine: (other: Row) => boolean): Row | undefined => {
      const passed = new Set([row.chain]);
      for (let next = at + step; rows[next] && passed.size < this.chains; next += step) {
        if (passed.size < passed.add(rows[next]!.chain).size && !inLine(rows[next]!)) return rows[next];
      }
      return undefined;
    };
    const other =
      nearest(-1, (newer) => reaches(graph.at(newer).reach, node)) ?? nearest(1, (older) => reaches(node.reach, older));
    return other && entryId(graph.at(other).id, other.index);
  }

  /** `place` is the attempt's row, where the caller knows it. */
  info(attempt: LoggedAttempt, place?: number): Attempt {
    const { id, entry, change, node, row } = attempt;
    const { origin } = entry;
    return {
      id,
      path: this.pathAt(node.id),
      blob: entry.blob,
      status: this.statusOf(attempt),
      author: change.author,
      model: entry.model ?? null,
      time: isoTime(change.time),
      clock: clockInfo(change.clock),
      reasons: this.log.remarksOn(attempt).map(({ by, text, withdrawn }) => ({
        author: by.change.author,
        time: isoTime(by.change.time),
        text,
        ...(withdrawn && { withdrawn }),
      })),
      origin: origin === 'hand' || origin === 'model' || origin === 'merge' ? origin : 'unknown',
      from: entry.from ?? null,
      change: node.id,
      branch: change.branch ?? null,
      concurrent: this.concurrentWith(row, place) ?? null,
      instruction: entry.instruction ?? null,
      prompt: entry.prompt ?? null,
      partial: entry.partial ?? null,
      ...(id === this.current && this.head.tree.get(this.doc)?.conflict && { conflicted: true }),
    };
  }

  private pathAt(change: Hash): string {
    const { history, tree } = this.head;
    return tree.get(this.doc)?.path ?? this.path ?? history.snapshot(change).tree.get(this.doc)?.path ?? '';
  }

  /** An earlier save on which nothing has been said since. While that holds, only `placed` can change it. */
  isPlain({ id, status }: Attempt): boolean {
    return status === 'superseded' && id !== this.current && !this.log.isRemarked(id);
  }

  /** An attempt from an earlier visit, with its file's path and its neighbours as they are now. */
  placed(attempt: Attempt, place: number): Attempt {
    const concurrent = this.concurrentWith(this.log.rows('attempts')[place]!, place) ?? null;
    return { ...attempt, path: this.pathAt(attempt.change), concurrent };
  }

  withTexts(attempt: Attempt, options: Pick<LogOptions, 'text' | 'diff'>): Attempt {
    if (!options.text && !options.diff) return attempt;
    const { objects } = this.head.history;
    const textOf = (blob: Hash | null): string | null =>
      blob && objects.has('blob', blob) ? objects.text(blob) : null;
    const text = textOf(attempt.blob);
    return {
      ...attempt,
      ...(options.text && { text }),
      ...(options.diff && { diff: text === null ? [] : diffWords(textOf(attempt.from) ?? '', text) }),
    };
  }
}

export function attemptInfo(head: Snapshot, id: string): Attempt {
  const attempt = findAttempt(head, id);
  return new AttemptList(head, attempt.entry.doc).info(attempt);
}
