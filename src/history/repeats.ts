/**
 * In a git checkout one text is often recorded twice: Grove saves it, and git commits it without having seen the save.
 * Both stay in the history, and a log shows the first of them.
 */
import type { Change } from '../store/change.js';
import type { LoggedAttempt } from './document-log.js';
import { reaches } from './graph.js';
import type { History } from './history.js';
import type { Row } from './log-index.js';

/**
 * Git cuts a commit's time to the second, so by the clock it can come before the very save that it records. This moves
 * saves ahead of the commits of their second that they had not seen. `rows` are oldest first.
 */
export function putSavesFirst({ graph, objects }: History, rows: Row[]): void {
  if (graph.everything.length < 2) return;
  const isCommit = (row: Row): boolean => objects.change(graph.at(row).id).commit !== undefined;
  const belongsAfter = (earlier: Row, row: Row): boolean =>
    earlier.chain !== row.chain &&
    Math.floor(earlier.stamp / 1000) === Math.floor(row.stamp / 1000) &&
    !reaches(graph.at(row).reach, earlier) &&
    isCommit(earlier) &&
    !isCommit(row);
  for (const [start, row] of rows.entries()) {
    let at = start;
    for (; at > 0 && belongsAfter(rows[at - 1]!, row); at--) rows[at] = rows[at - 1]!;
    rows[at] = row;
  }
}

/**
 * The rows that are concurrent with some other, which are the only ones that can be repeats. Of a run on one chain it
 * reads only as many as it must, so a long log with a few merges costs little. `rows` are oldest first.
 */
export function concurrentRows({ graph }: History, rows: readonly Row[]): Set<Row> {
  const found = new Set<Row>();
  if (graph.everything.length < 2) return found;
  const chains = new Map<number, Row[]>();
  let isInLine = true;
  for (const [at, row] of rows.entries()) {
    if (!isInLine || (at > 0 && rows[at - 1]!.chain !== row.chain)) {
      const { reach } = graph.at(row);
      isInLine = true;
      for (const older of chains.values()) {
        for (let last = older.length - 1; last >= 0 && !reaches(reach, older[last]!); last--) {
          found.add(older[last]!).add(row);
          isInLine = false;
        }
      }
    }
    if (!chains.get(row.chain)?.push(row)) chains.set(row.chain, [row]);
  }
  return found;
}

/** A rebase, or another version of Grove, makes a second change of one commit. */
function isSameCommit(a: Change, b: Change): boolean {
  return a.commit === b.commit || (a.author === b.author && a.message === b.message);
}

/**
 * Whether `later` only records again the text of `earlier`, which are an attempt and its repeats so far. `wasInUse`
 * tells an attempt that was the output from one that was only proposed.
 */
export function isRepeat(
  later: LoggedAttempt,
  earlier: readonly LoggedAttempt[],
  wasInUse: (attempt: LoggedAttempt) => boolean,
): boolean {
  const [first] = earlier as [LoggedAttempt];
  // When git displaces an entry, its proposals and judged attempts are copied to the entry that goes on.
  const isCopyOf = ({ entry, change }: LoggedAttempt): boolean =>
    entry.doc !== later.entry.doc && change.time === later.change.time && change.author === later.change.author;
  if (earlier.some(isCopyOf)) return true;
  if (earlier.some(({ node }) => reaches(later.node.reach, node)) || !wasInUse(first) || !wasInUse(later)) return false;
  const saves = [...earlier, later].filter(({ change }) => change.commit === undefined).length;
  return saves === 1 || (saves === 0 && isSameCommit(first.change, later.change));
}
