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
  private concurrentWith({ node, row }: LoggedAttempt, place?: number): Hash | undefined {
    if (this.chains < 2) return undefined;
    const { graph, logs } = this.head.history;
    const rows = this.log.rows('attempts');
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
  info(attempt: LoggedAttempt, options: Pick<LogOptions, 'text' | 'diff'> = {}, place?: number): Attempt {
    const { history, tree } = this.head;
    const { id, entry, change, node } = attempt;
    const textOf = (blob: Hash): string | null =>
      history.objects.has('blob', blob) ? history.objects.text(blob) : null;
    const text = options.text || options.diff ? textOf(entry.blob) : null;
    const { origin } = entry;
    return {
      id,
      path: tree.get(this.doc)?.path ?? this.path ?? history.snapshot(node.id).tree.get(this.doc)?.path ?? '',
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
      concurrent: this.concurrentWith(attempt, place) ?? null,
      instruction: entry.instruction ?? null,
      prompt: entry.prompt ?? null,
      partial: entry.partial ?? null,
      ...(id === this.current && tree.get(this.doc)?.conflict && { conflicted: true }),
      ...(options.text && { text }),
      ...(options.diff && { diff: text === null ? [] : diffWords((entry.from && textOf(entry.from)) ?? '', text) }),
    };
  }

  /** Newest first. */
  list(options: LogOptions): Attempt[] {
    const found: Attempt[] = [];
    for (const [place, row] of this.log.rows('attempts').entries()) {
      if (found.length >= (options.limit ?? Infinity)) break;
      const attempt = this.log.load(row);
      if (!options.status || this.statusOf(attempt) === options.status) found.push(this.info(attempt, options, place));
    }
    return found;
  }
}

export function attemptInfo(head: Snapshot, id: string): Attempt {
  const attempt = findAttempt(head, id);
  return new AttemptList(head, attempt.entry.doc).info(attempt);
}
