/** Searches every attempt and reason, on every branch. */
import { AttemptList } from '../actions/attempt-info.js';
import { documentAt } from '../actions/log.js';
import type { GrepOptions, Match } from '../api/assist.js';
import type { Snapshot } from '../history/history.js';
import { compareText } from '../text/lines.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';
import { type Hit, searcher } from './pattern.js';

/** The ids of all files that have ever had an attempt. */
function everyDocument({ history: { graph, objects } }: Session): Set<string> {
  const docs = new Set<string>();
  for (const { id } of graph.newestFirst(graph.everything)) {
    for (const entry of objects.change(id).log) if (entry?.kind === 'attempt') docs.add(entry.doc);
  }
  return docs;
}

/** A slice keeps alive the whole text that it was cut from. */
const detached = (slice: string): string => Buffer.from(slice).toString();

/** Newest first. A line is given once, under the first attempt that had it. */
function searchDocument(head: Snapshot, doc: string, search: (text: string) => Hit[], rejected?: boolean): Match[] {
  const { objects } = head.history;
  const list = new AttemptList(head, doc);
  const { log } = list;
  const hitsIn = (blob: string): Hit[] => (objects.has('blob', blob) ? search(objects.text(blob)) : []);
  const seen = { blobs: new Set<string>(), text: new Set<string>(), reason: new Set<string>() };
  const found: Omit<Match, 'path' | 'kept'>[][] = [];

  const rows = log.rows('attempts');
  for (const row of rows.toReversed()) {
    const attempt = log.load(row);
    const { id, entry } = attempt;
    if (rejected && list.statusOf(attempt) !== 'rejected') continue;
    const fresh = (place: Match['in'], hits: readonly Hit[]): (typeof found)[number] =>
      hits.flatMap(({ line: slice, range }) => {
        if (seen[place].has(slice)) return [];
        const line = detached(slice);
        seen[place].add(line);
        return [{ id, line, in: place, status: list.statusOf(attempt), range }];
      });
    const isNew = seen.blobs.size < seen.blobs.add(entry.blob).size;
    // The same reason given for two attempts says something about each.
    seen.reason.clear();
    const inReasons = log.remarksOn(attempt).flatMap(({ text }) => search(text));
    found.push([...fresh('text', isNew ? hitsIn(entry.blob) : []), ...fresh('reason', inReasons)]);
  }

  const matches = found.reverse().flat();
  if (matches.length === 0) return [];
  const now = head.tree.get(doc);
  const path = now?.path ?? list.info(log.load(rows[0]!)).path;
  const standing = new Set((now && now.kind !== 'file' ? hitsIn(now.blob) : []).map(({ line }) => line));
  return matches.map((match) => ({ path, ...match, kept: match.in === 'text' && standing.has(match.line) }));
}

export async function grep(project: Project, pattern: string, options: GrepOptions): Promise<Match[]> {
  const search = searcher(pattern, options);
  const path = options.file === undefined ? '' : project.pathOf(options.file);
  return project.read((session) => {
    const only = path ? documentAt(session, path) : undefined;
    const isWithin = (other: string): boolean => only !== undefined || !path || other.startsWith(`${path}/`);
    // A path that is neither a file nor a folder is a slip, and `entry` says so.
    if (path && !session.head.tree.entries.some((entry) => isWithin(entry.path)) && !only) session.entry(path);
    return [...(only ? [only] : everyDocument(session))]
      .flatMap((doc) => searchDocument(session.head, doc, search, options.rejected))
      .filter((match) => isWithin(match.path))
      .sort((a, b) => compareText(a.path, b.path));
  });
}
