/** Searches every attempt and reason, on every branch. */
import { AttemptList } from '../actions/attempt-info.js';
import { documentAt } from '../actions/log.js';
import type { GrepOptions, Match } from '../api/assist.js';
import type { Snapshot } from '../history/history.js';
import type { Row } from '../history/log-index.js';
import type { AttemptEntry } from '../store/change.js';
import { compareText } from '../text/lines.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';
import { changedParagraphs } from './changed.js';
import { type Hit, searcher } from './pattern.js';

type Search = (text: string) => Hit[];

interface Found extends Hit {
  readonly in: Match['in'];
}

/** The ids of all files that have ever had an attempt. */
function everyDocument({ history: { graph, objects } }: Session): Set<string> {
  const docs = new Set<string>();
  for (const { id } of graph.newestFirst(graph.everything)) {
    for (const entry of objects.change(id).log) if (entry?.kind === 'attempt') docs.add(entry.doc);
  }
  return docs;
}

/** Oldest first. A line is given once, under the first attempt that had it; a reason, for each attempt that it was given for. */
function scan(
  { history: { objects, graph } }: Snapshot,
  list: AttemptList,
  rows: readonly Row[],
  search: Search,
): Found[][] {
  const { log } = list;
  const seen = new Set<string>();
  const isRemarked = log.rows('marks').length > 0;
  let previous: Buffer = Buffer.alloc(0);
  return rows.map((row) => {
    // Loading an attempt works out its id, which few of them need.
    const { blob, reason } = objects.change(graph.at(row).id).log[row.index] as AttemptEntry;
    const bytes = objects.has('blob', blob) ? objects.read('blob', blob) : previous;
    const found: Found[] = [];
    for (const { line: slice, range } of search(changedParagraphs(previous, bytes))) {
      if (seen.has(slice)) continue;
      // A slice would keep alive the whole text that it was cut from.
      const line = Buffer.from(slice).toString();
      seen.add(line);
      found.push({ line, range, in: 'text' });
    }
    previous = bytes;
    const reasons = isRemarked || reason ? log.remarksOn(log.load(row)).map(({ text }) => text) : [];
    return [...found, ...[...new Set(reasons)].flatMap(search).map((hit): Found => ({ ...hit, in: 'reason' }))];
  });
}

/** Newest first. */
function searchDocument(head: Snapshot, doc: string, search: Search, rejected?: boolean): Match[] {
  const { objects } = head.history;
  const list = new AttemptList(head, doc);
  const { log } = list;
  const isRejected = (row: Row): boolean => log.rows('marks').length > 0 && list.statusOf(log.load(row)) === 'rejected';
  const rows = log.rows('attempts').filter((row) => !rejected || isRejected(row));
  const found = scan(head, list, rows.toReversed(), search).reverse();
  if (found.every((hits) => hits.length === 0)) return [];

  const now = head.tree.get(doc);
  const path = now?.path ?? list.info(log.load(log.rows('attempts')[0]!)).path;
  const output = now && now.kind !== 'file' && objects.has('blob', now.blob) ? objects.text(now.blob) : '';
  const standing = new Set(search(output).map(({ line }) => line));
  return found.flatMap((hits, at) => {
    if (hits.length === 0) return [];
    const attempt = log.load(rows[at]!);
    const [id, status] = [attempt.id, list.statusOf(attempt)];
    return hits.map((hit) => ({ path, id, ...hit, status, kept: hit.in === 'text' && standing.has(hit.line) }));
  });
}

export async function grep(project: Project, pattern: string, options: GrepOptions): Promise<Match[]> {
  const search = searcher(pattern, options);
  const path = options.file === undefined ? '' : project.pathOf(options.file);
  return project.read((session) => {
    const only = path ? documentAt(session, path) : undefined;
    const isWithin = (other: string): boolean => only !== undefined || !path || other.startsWith(`${path}/`);
    // A path that is neither a file nor a folder is a slip, and `entry` says so.
    if (path && !only && !session.head.tree.entries.some((entry) => isWithin(entry.path))) session.entry(path);
    return [...(only ? [only] : everyDocument(session))]
      .flatMap((doc) => searchDocument(session.head, doc, search, options.rejected))
      .filter((match) => isWithin(match.path))
      .sort((a, b) => compareText(a.path, b.path));
  });
}
