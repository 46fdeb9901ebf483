/** Replays a document's attempts, oldest first, to learn who first had each word of its output. */

import { type Hash, short } from '../hash.js';
import type { LoggedAttempt } from '../history/document-log.js';
import type { FileLog } from '../history/file-log.js';
import type { Row } from '../history/log-index.js';
import { willRead } from '../long-read.js';
import { Credits, type Runs } from './credits.js';
import { type Learned, Phrases } from './phrases.js';
import { overhear, type Traced, trace } from './trace.js';

interface Step {
  readonly blob: Hash;
  /** The blobs that it was made from. */
  readonly sources: readonly Hash[];
  /** It is another file's. */
  readonly foreign: boolean;
  /** A split or a join made it. */
  readonly isMoved: boolean;
}

/** What a merge drew on besides its `from`: the other parent's text, or what its own change accepted, brought back, took or typed. */
export function mergedBlobs(log: FileLog, { change, row, entry: { doc } }: LoggedAttempt): (Hash | undefined)[] {
  const blobAt = (id: Hash): Hash | undefined =>
    log.history.graph.find(id) && log.history.snapshot(id).tree.get(doc)?.blob;
  const beside = change.log.map((entry, index) => {
    if (entry?.doc !== doc) return undefined;
    if (entry.kind === 'attempt') return index < row.index ? entry.blob : undefined;
    if (entry.kind === 'verdict' || entry.kind === 'hunk') {
      const judged = log.logOf(doc).attempt(entry.attempt)?.entry;
      return entry.verdict === 'accepted' ? judged?.blob : judged?.from;
    }
    return entry.kind === 'take' ? blobAt(entry.change) : undefined;
  });
  return [...beside, ...change.parents.map(blobAt)];
}

/** The texts, as they were before its change, from which a split or a join brought words. */
function movedBlobs({ history }: FileLog, { change, entry: { doc } }: LoggedAttempt): (Hash | undefined)[] {
  return change.log.map((entry) =>
    entry?.kind === 'move' && entry.doc === doc
      ? history.snapshot(change.parents[0]).tree.get(entry.source)?.blob
      : undefined,
  );
}

function stepOf(log: FileLog, docs: readonly string[], attempt: LoggedAttempt): Step {
  const { doc, blob, from, origin } = attempt.entry;
  const sources = new Set([
    from,
    ...(origin === 'merge' ? [...movedBlobs(log, attempt), ...mergedBlobs(log, attempt)] : []),
  ]);
  return {
    blob,
    sources: [...sources].filter((source) => source !== undefined),
    foreign: !docs.includes(doc),
    isMoved: attempt.change.log.some((entry) => entry?.kind === 'move'),
  };
}

/** How far a replay got. With what it had learned, that is all that is needed to go on. */
export interface Progress {
  /** Of rows. */
  readonly count: number;
  /** The credits of the few blobs that a next attempt is likely to start from. */
  readonly held: readonly (readonly [Hash, Runs])[];
  /** The start of the hash of every blob that was traced, each with a space after it. */
  readonly traced: string;
}

export interface Plan {
  /** Oldest first. An owner is a place in them. They may include proposals for files other than `docs`. */
  readonly rows: readonly Row[];
  readonly docs: readonly string[];
  /** What is to be credited. It is the blob `from`, or was drawn from it. */
  readonly text: string;
  readonly from: Hash;
  /** Besides `from`, the blobs that a next attempt is likely to start from. */
  readonly likely: readonly Hash[];
}

export interface Replayed {
  /** Words that no attempt had, such as the labels of a conflict's markers, go to an owner one past the last. */
  readonly credits: Credits;
  /** False if a blob was absent. */
  readonly complete: boolean;
  readonly progress: Progress;
  /** Since the start of this replay. */
  readonly learned: Learned;
}

const stepsAfter = (log: FileLog, { rows, docs }: Plan, count: number): Step[] =>
  rows.slice(count).map((row) => stepOf(log, docs, log.load(row)));

/** It cannot if a later attempt starts from an old text, or returns to one, whose credits were dropped. */
export function canGoOn(log: FileLog, plan: Plan, { count, held, traced }: Progress): boolean {
  const used = stepsAfter(log, plan, count).flatMap(({ blob, sources, foreign }) =>
    foreign ? [] : [blob, ...sources],
  );
  return [plan.from, ...used].every((blob) => held.some(([one]) => one === blob) || !traced.includes(short(blob)));
}

/** From the first row, or from where an earlier replay of the first rows ended. The credits are the same. */
export function replay(
  log: FileLog,
  plan: Plan,
  earlier?: { readonly progress: Progress; readonly learned: readonly Learned[] },
): Replayed {
  const { rows, text, from } = plan;
  const start = earlier?.progress ?? { count: 0, held: [], traced: '' };
  const steps = stepsAfter(log, plan, start.count);
  willRead(steps.length);
  // A long history's credits would not fit in memory together, so each is dropped after its last use.
  const lastUse = new Map<Hash, number>();
  for (const [at, { blob, sources }] of steps.entries()) for (const used of [blob, ...sources]) lastUse.set(used, at);
  const wanted = new Set([from, ...plan.likely]);
  for (const blob of wanted) lastUse.delete(blob);

  const phrases = new Phrases(...(earlier?.learned ?? []));
  const needed = start.held.filter(([blob]) => wanted.has(blob) || lastUse.has(blob));
  const held = new Map(needed.map(([blob, runs]) => [blob, Credits.of(runs)]));
  let latest: { readonly blob: Hash; readonly traced: Traced } | undefined;
  const recall = (blob: Hash): Traced[] => {
    if (blob === latest?.blob) return [latest.traced];
    return held.has(blob) ? [{ text: log.text(blob)!, credits: held.get(blob)! }] : [];
  };
  let complete = true;
  let { traced } = start;
  for (const [at, { blob, sources, foreign, isMoved }] of steps.entries()) {
    const owner = start.count + at;
    const written = held.has(blob) && !foreign ? '' : log.text(blob);
    if (written === undefined) complete = false;
    else if (foreign) overhear((sources[0] && log.text(sources[0])) ?? '', written, owner, phrases);
    else if (!held.has(blob)) {
      latest = { blob, traced: trace(written, owner, sources.flatMap(recall), phrases, isMoved) };
      held.set(blob, latest.traced.credits);
      traced += `${short(blob)} `;
    }
    for (const used of [blob, ...sources]) if (lastUse.get(used) === at) held.delete(used);
  }

  const kept = [...held].filter(([blob]) => wanted.has(blob)).map(([blob, { runs }]) => [blob, runs] as const);
  // Taken before the last trace, whose words are no attempt's.
  const { learned } = phrases;
  const [last] = recall(from);
  const { credits } = last?.text === text ? last : trace(text, rows.length, last ? [last] : [], phrases);
  return { credits, complete, learned, progress: { count: rows.length, held: kept, traced } };
}
