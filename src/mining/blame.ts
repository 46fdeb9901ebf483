/** Traces each run of an output's words to the attempt that first had it. */

import type { Blamed } from '../api/assist.js';
import type { Place, Span } from '../api/places.js';
import { attemptInfo } from '../attempts/attempt-info.js';
import { savedText } from '../attempts/saved.js';
import { type Hash, hashOf } from '../hash.js';
import { authorOf, type DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import { FileLog } from '../history/file-log.js';
import type { History } from '../history/history.js';
import type { Row } from '../history/log-index.js';
import { inOutput, isPassage, locate } from '../locate/locate.js';
import { carried } from '../places/shown.js';
import type { Project } from '../project/project.js';
import type { Entry } from '../store/tree.js';
import type { Session } from '../workspace/session.js';
import { type Answer, BlameCache, type Maker, type Source } from './blame-cache.js';
import { lenders, markedLogs } from './borrowed.js';
import { NOBODY } from './credits.js';
import { inheritedRows } from './inherited.js';
import { byVerdict } from './rejected.js';
import { canGoOn, replay } from './replay.js';
import { runsOf } from './runs.js';

/** A shorter history is replayed in less time than a writer can notice. */
export const WORTH_REMEMBERING = 16;
/** How many of the proposals that wait are ready to be accepted without a whole replay. */
const LIKELY_PROPOSALS = 8;

function makerOf(attempt: LoggedAttempt): Maker {
  const { entry } = attempt;
  const origin = (['hand', 'model', 'merge'] as const).find((known) => known === entry.origin) ?? 'unknown';
  return { doc: entry.doc, author: authorOf(attempt), model: entry.model ?? null, origin };
}

/** Names the owner of each run. One that `earlier` names is not read again, and one that is no row is a merge's. */
function answerOf(
  runs: readonly (readonly [length: number, owner: number])[],
  attemptAt: (owner: number) => LoggedAttempt | undefined,
  holder: LoggedAttempt,
  earlier: Answer | undefined,
): Answer {
  const makers = [...(earlier?.makers ?? [])];
  const makerPlaces = new Map(makers.map((maker, at) => [JSON.stringify(maker), at]));
  const known = new Map(earlier?.sources.map((source) => [source[1], source]));
  const read = (owner: number): Source => {
    const attempt = attemptAt(owner);
    const maker: Maker = attempt ? makerOf(attempt) : { ...makerOf(holder), model: null, origin: 'merge' };
    const key = JSON.stringify(maker);
    if (!makerPlaces.has(key)) makerPlaces.set(key, makers.push(maker) - 1);
    return [(attempt ?? holder).id, attempt ? owner : NOBODY, makerPlaces.get(key)!];
  };
  const sources: Source[] = [];
  const places = new Map<number, number>();
  const placeOf = (owner: number): number =>
    places.get(owner) ?? places.set(owner, sources.push(known.get(owner) ?? read(owner)) - 1).get(owner)!;
  return { makers, sources, runs: runs.map((run) => [run[0], placeOf(run[1])]) };
}

/** Puts other files' attempts among a file's own rows, whose order is not quite that of the clock. Both are oldest first. */
function interleaved({ logs }: History, own: readonly Row[], foreign: readonly Row[]): Row[] {
  const rows: Row[] = [];
  let next = 0;
  for (const row of own) {
    while (next < foreign.length && logs.compare(foreign[next]!, row) < 0) rows.push(foreign[next++]!);
    rows.push(row);
  }
  return [...rows, ...foreign.slice(next)];
}

/** The text before the output, to which an undo returns, and the latest proposals that wait. */
function likelyBlobs(file: FileLog, { entry }: LoggedAttempt): Hash[] {
  const log = file.logOf(file.doc);
  const waiting = log.standing('attempt').filter((attempt) => log.isPending(attempt));
  return [...(entry.from ? [entry.from] : []), ...waiting.slice(0, LIKELY_PROPOSALS).map((one) => one.entry.blob)];
}

function work(log: FileLog, others: readonly DocumentLog[], text: string, cache: BlameCache): Answer {
  const { history } = log;
  const holder = log.groupOf(log.holderOf('blob') ?? log.load(log.rows[0]!))[0]!;
  const inherited = inheritedRows(log);
  const foreign = [...[...inherited.values()].flat(), ...lenders(others, text).map(({ row }) => row)]
    .sort((a, b) => history.logs.compare(a, b))
    .filter((row, at, all) => at === 0 || history.logs.compare(all[at - 1]!, row) !== 0);
  const rows = interleaved(history, log.rows.toReversed(), foreign);
  const docs = [...log.docs, ...inherited.keys()];
  const plan = { rows, docs, text, from: holder.entry.blob, likely: likelyBlobs(log, holder) };
  const found = cache.resumption({ history, rows }, docs);
  const resumed = found && canGoOn(log, plan, found.progress) ? found : undefined;
  const { credits, complete, progress, learned } = replay(log, plan, resumed);

  const own = rows.findLastIndex((row) => history.logs.compare(row, holder.row) === 0);
  const attemptAt = (owner: number): LoggedAttempt | undefined => rows[owner] && log.load(rows[owner]);
  const answer = answerOf(runsOf(text, credits, own), attemptAt, holder, resumed?.answer);
  if (complete && rows.length >= WORTH_REMEMBERING)
    cache.write({ history, rows }, docs, { answer, progress, learned }, resumed);
  return answer;
}

export async function blameFile(session: Session, entry: Entry): Promise<Blamed[]> {
  const { project, head, history } = session;
  const text = savedText(session, head, entry);
  const file = new FileLog(head, entry.id);
  const attempts = file.all.length;
  if (!text || attempts === 0) return [];
  const others = await markedLogs(history, file.docs);

  // Logs only grow, so their length says whether they are the same logs.
  const length = others.reduce((sum, { doc }) => sum + history.logs.count(doc, 'marks'), attempts);
  const latest = history.graph.at(file.all.at(-1)!).id;
  const cache = new BlameCache(project, entry.id, `${length} ${latest} ${hashOf(text)}`);
  const { makers, sources, runs } = cache.answer ?? work(file, others, text, cache);
  const blamed: Blamed[] = [];
  let end = 0;
  // A long file has thousands of runs, and at a cold start each array that is made for one counts.
  runs.forEach((run) => {
    const source = sources[run[1]]!;
    const id = source[0];
    const words = text.slice(end, end + run[0]);
    const { doc, author, model, origin } = makers[source[2]]!;
    const { path } = head.tree.get(file.docs.includes(doc) ? entry.id : doc) ?? attemptInfo(head, id);
    const add = (text: string, rejected: boolean): unknown =>
      blamed.push({ text, id, path, author, model, origin, rejected });
    end += words.length;
    if (!file.logOf(doc).isRemarked(id)) add(words, false);
    else for (const { text, rejected } of byVerdict(file.logOf(doc), id, words)) add(text, rejected);
  });
  return blamed;
}

function runsWithin(runs: readonly Blamed[], { start, end }: Span): Blamed[] {
  let at = 0;
  return runs.flatMap((run) => {
    const text = run.text.slice(Math.max(0, start - at), Math.max(0, end - at));
    at += run.text.length;
    return text ? [{ ...run, text }] : [];
  });
}

/** A passage is found in the working file, and what is saved of it is traced. */
export async function blame(project: Project, place: Place): Promise<Blamed[]> {
  if (typeof place === 'string' && !isPassage(project, place)) {
    return project.read((session) => blameFile(session, session.entry(place)));
  }
  const located = await project.look((session, { snapshot }) => inOutput(locate(session, place, snapshot)));
  const runs = await project.read((session) =>
    blameFile(session, session.head.tree.get(located.entry.id) ?? session.entry(located.entry.path)),
  );
  return runsWithin(runs, carried(located.text, runs.map(({ text }) => text).join(''), located));
}
