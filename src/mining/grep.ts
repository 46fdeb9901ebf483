/** Searches every attempt and reason, on every branch. */
import { AttemptList } from '../actions/attempt-info.js';
import { documentAt } from '../actions/log.js';
import type { GrepOptions, Match } from '../api/assist.js';
import { DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import { reaches } from '../history/graph.js';
import type { History } from '../history/history.js';
import type { Row } from '../history/log-index.js';
import { entryId, type LogEntry } from '../store/change.js';
import { hashOf } from '../store/hash.js';
import type { Entry } from '../store/tree.js';
import { compareText } from '../text/lines.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';
import { digestOf, type Novelty } from './novelty.js';
import { type Hit, type Search, searcher } from './pattern.js';
import { cachedDigest } from './search-cache.js';

interface Found extends Hit {
  readonly in: Match['in'];
}

const placeOf = ({ chain, step, index }: Row): string => `${chain}.${step}.${index}`;

/** The attempts that are more than a plain save, or have a verdict or a note, by place. */
function markedIn(log: DocumentLog): Map<string, LoggedAttempt> {
  const attempts = log.rows('marks').flatMap((row) => {
    if (row.kind === 'attempt') return log.load(row);
    const { entry } = log.load<LogEntry>(row);
    return ('attempt' in entry && log.attempt(entry.attempt)) || [];
  });
  return new Map(attempts.map((attempt) => [placeOf(attempt.row), attempt]));
}

/** A line is given once, under the first attempt that had it; a reason, for each attempt that it was given for. */
function finder(search: Search): (novelty: Novelty, reasons: readonly string[]) => Found[] {
  const seen = new Set<string>();
  return ({ bytes }, reasons) => {
    const found: Found[] = [];
    for (const { line: slice, range } of search.inBytes(bytes)) {
      if (seen.has(slice)) continue;
      // A slice would keep alive the whole text that it was cut from.
      const line = Buffer.from(slice).toString();
      seen.add(line);
      found.push({ line, range, in: 'text' });
    }
    for (const reason of new Set(reasons)) {
      for (const hit of search.inText(reason)) found.push({ ...hit, in: 'reason' });
    }
    return found;
  };
}

/** A byte to a character. It is most often the latest attempt's text, which is at hand. */
function outputOf({ objects }: History, entry: Entry | undefined, latest: Buffer): string {
  if (!entry || entry.kind === 'file' || !objects.has('blob', entry.blob)) return '';
  return (hashOf(latest) === entry.blob ? latest : objects.read('blob', entry.blob)).toString('latin1');
}

/** Where a file was at its last attempt. The next departure knows that too, and is quicker to read than a tree. */
function lastPath(log: DocumentLog): string {
  const { history, doc } = log;
  const last = history.graph.at(log.rows('attempts')[0]!);
  const next = history.departures.of(doc).findLast((departure) => {
    const node = history.graph.at(departure);
    return departure.doc === doc && node.id !== last.id && reaches(node.reach, last);
  });
  return (next ?? history.snapshot(last.id).tree.get(doc))?.path ?? '';
}

/** Newest first. */
function searchDocument(session: Session, doc: string, search: Search, rejected?: boolean): Match[] {
  const { head, history } = session;
  const { graph, logs } = history;
  const log = new DocumentLog(history, doc);
  const marked = markedIn(log);
  let list: AttemptList | undefined;
  const statusAt = (row: Row): Match['status'] => {
    list ??= new AttemptList(head, doc);
    return list.statusOf(log.load(row));
  };
  const rows = rejected
    ? Array.from(marked.values(), ({ row }) => row)
        .filter((row) => statusAt(row) === 'rejected')
        .sort((a, b) => logs.compare(a, b))
    : log.rows('attempts').toReversed();
  const find = finder(search);
  const { novelties, latest } = rejected ? digestOf(history, rows) : cachedDigest(session, doc, rows);
  const found = novelties.flatMap((novelty, at) => {
    const attempt = marked.size > 0 && marked.get(placeOf(rows[at]!));
    const hits = find(novelty, attempt ? log.remarksOn(attempt).map(({ text }) => text) : [novelty.reason]);
    return hits.length > 0 ? [{ hits, row: rows[at]!, blob: novelty.blob, isPlain: !attempt }] : [];
  });
  if (found.length === 0) return [];

  const now = head.tree.get(doc);
  const path = now?.path ?? lastPath(log);
  const standing = new Set(search.inBytes(outputOf(history, now, latest)).map(({ line }) => line));
  return found.reverse().flatMap(({ hits, row, blob, isPlain }) => {
    const id = entryId(graph.at(row).id, row.index);
    // Most are plain saves of some other text, whose changes need not be read.
    const status = isPlain && !now?.blob.startsWith(blob) ? 'superseded' : statusAt(row);
    return hits.map(({ line, range, in: place }) => {
      return { path, id, line, range, in: place, status, kept: place === 'text' && standing.has(line) };
    });
  });
}

export async function grep(project: Project, pattern: string, options: GrepOptions): Promise<Match[]> {
  const search = searcher(pattern, options);
  const path = options.file === undefined ? '' : project.pathOf(options.file);
  return project.read(async (session) => {
    const only = path ? documentAt(session, path) : undefined;
    const isWithin = (other: string): boolean => only !== undefined || !path || other.startsWith(`${path}/`);
    // A path that is neither a file nor a folder is a slip, and `entry` says so.
    if (path && !only && !session.head.tree.entries.some((entry) => isWithin(entry.path))) session.entry(path);
    return (only ? [only] : await session.history.logs.documents('attempts'))
      .flatMap((doc) => searchDocument(session, doc, search, options.rejected))
      .filter((match) => isWithin(match.path))
      .sort((a, b) => compareText(a.path, b.path));
  });
}
