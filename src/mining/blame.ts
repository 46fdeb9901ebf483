/** Traces each run of an output's words to the attempt that first had it. */
import { attemptInfo } from '../actions/attempt-info.js';
import type { Blamed } from '../api/assist.js';
import { DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import type { Snapshot } from '../history/history.js';
import { hashOf } from '../store/hash.js';
import type { Entry } from '../store/tree.js';
import { blockText } from '../view/file.js';
import { Kept } from '../workspace/derived.js';
import type { Project } from '../workspace/project.js';
import { lenders, markedLogs } from './borrowed.js';
import { type Credits, NOBODY } from './credits.js';
import { wordsBetween } from './phrases.js';
import { replay } from './replay.js';

/** An attempt, as far as it never changes. */
type Source = Omit<Blamed, 'text' | 'path' | 'rejected'> & { readonly doc: string };

interface Answer {
  readonly sources: readonly Source[];
  /** For each run, its length and its place in `sources`. */
  readonly runs: readonly (readonly [length: number, source: number])[];
}

/** The file's own, and then the others'. */
type Logs = readonly [DocumentLog, ...DocumentLog[]];

/** Raise it when the rules change, so that no remembered answer outlives them. */
const RULES = 3;
/** A shorter history is replayed in less time than a writer can notice. */
const WORTH_REMEMBERING = 16;

/** Marks and spaces go with the word before, except those that open a word or a line. */
function runsOf(text: string, credits: Credits, fallback: number): [length: number, owner: number][] {
  const runs: [number, number][] = [];
  let [start, wordEnd] = [0, 0];
  for (const word of wordsBetween(text, 0, text.length)) {
    const found = credits.ownerAt(word.start);
    const owner = found === NOBODY ? fallback : found;
    const last = runs.at(-1);
    if (last && last[1] !== owner) {
      const gap = text.slice(wordEnd, word.start);
      const cut = wordEnd + (gap.lastIndexOf('\n') + 1 || gap.lastIndexOf(' ') + 1 || gap.length);
      [last[0], start] = [cut - start, cut];
    }
    if (last?.[1] !== owner) runs.push([text.length - start, owner]);
    wordEnd = word.end;
  }
  return runs.length > 0 ? runs : [[text.length, fallback]];
}

function sourceOf({ id, change: { author }, entry }: LoggedAttempt): Source {
  const origin = (['hand', 'model', 'merge'] as const).find((known) => known === entry.origin) ?? 'unknown';
  return { id, doc: entry.doc, author, model: entry.model ?? null, origin };
}

function work(head: Snapshot, [log, ...others]: Logs, entry: Entry, text: string): Answer & { complete: boolean } {
  const { history, reach } = head;
  const holder = new DocumentLog(history, entry.id, reach).holderOf(entry.blob) ?? log.load(log.rows('attempts')[0]!);
  const rows = [...log.rows('attempts'), ...lenders(others, text).map(({ row }) => row)];
  rows.sort((a, b) => history.logs.compare(a, b));
  const { credits, complete } = replay(log, rows, text, holder.entry.blob);
  const own = rows.findIndex((row) => history.logs.compare(row, holder.row) === 0);
  const runs = runsOf(text, credits, own);
  const places = new Map([...new Set(runs.map(([, owner]) => owner))].map((owner, at) => [owner, at]));
  const sources = Array.from(places.keys(), (owner): Source => {
    const row = rows[owner];
    return row ? sourceOf(log.load(row)) : { ...sourceOf(holder), model: null, origin: 'merge' };
  });
  return { sources, runs: runs.map(([length, owner]) => [length, places.get(owner)!]), complete };
}

export function blame(project: Project, path: string): Promise<Blamed[]> {
  return project.read(async (session) => {
    const { head, history } = session;
    const entry = session.markdown(path);
    const text = blockText(head, entry, 'blob');
    const attempts = history.logs.count(entry.id, 'attempts');
    if (!text || attempts === 0) return [];
    const others = await markedLogs(history, entry.id);
    const logs: Logs = [new DocumentLog(history, entry.id), ...others];

    // Logs only grow, so their length says whether they are the same logs.
    const length = others.reduce((sum, { doc }) => sum + history.logs.count(doc, 'marks'), attempts);
    const latest = history.graph.at(logs[0].rows('attempts')[0]!).id;
    const kept = new Kept<Answer>(project, 'blame', entry.id, `${RULES} ${length} ${latest} ${hashOf(text)}`);
    let answer = kept.read();
    if (!answer) {
      const worked = work(head, logs, entry, text);
      if (worked.complete && attempts >= WORTH_REMEMBERING) kept.write(worked);
      answer = worked;
    }

    const { sources, runs } = answer;
    const logOf = new Map(logs.map((log) => [log.doc, log]));
    let end = 0;
    return runs.map(([size, place]) => {
      const { id, doc, author, model, origin } = sources[place]!;
      end += size;
      const rejected = logOf.get(doc)?.verdictOn(id) === 'rejected';
      const file = head.tree.get(doc) ?? attemptInfo(head, id);
      return { text: text.slice(end - size, end), id, path: file.path, author, model, origin, rejected };
    });
  });
}
