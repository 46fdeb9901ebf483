/** Traces each run of an output's words to the attempt that first had it. */
import type { Blamed } from '../api/assist.js';
import { codeOf } from '../errors.js';
import { DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import { type Database, type Key, keyOf } from '../store/database.js';
import { hashOf } from '../store/hash.js';
import { blockText } from '../view/file.js';
import type { Project } from '../workspace/project.js';
import { type Credits, NOBODY } from './credits.js';
import { wordsBetween } from './phrases.js';
import { replay } from './replay.js';

type Run = readonly [length: number, owner: number];

/** Raise it when the rules change, so that no remembered answer outlives them. */
const RULES = 1;
/** A shorter history is replayed in less time than a writer can notice. */
const WORTH_REMEMBERING = 100;

/** Marks and spaces go with the word before, except those that open a word or a line. */
function runsOf(text: string, credits: Credits, fallback: number): Run[] {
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

function remembered(database: Database, key: Key, question: string): Run[] | undefined {
  try {
    const [asked, runs] = (database.getRecord(key) ?? []) as [string?, Run[]?];
    return asked === question ? runs : undefined;
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

function sourceOf(log: DocumentLog, { id, change: { author }, entry }: LoggedAttempt): Omit<Blamed, 'text'> {
  const origin = (['hand', 'model', 'merge'] as const).find((known) => known === entry.origin) ?? 'unknown';
  return { id, author, model: entry.model ?? null, origin, rejected: log.verdictOn(id) === 'rejected' };
}

export function blame(project: Project, path: string): Promise<Blamed[]> {
  return project.read(async (session) => {
    const { head, history } = session;
    const entry = session.markdown(path);
    const text = blockText(head, entry, 'blob');
    const log = new DocumentLog(history, entry.id);
    const rows = log.rows('attempts').toReversed();
    if (!text || rows.length === 0) return [];
    const holder = new DocumentLog(history, entry.id, head.reach).holderOf(entry.blob) ?? log.load(rows.at(-1)!);

    // A log only grows, so its length says whether it is the same log. One answer is kept for each document.
    const [key, question] = [keyOf('mb', entry.id), `${RULES} ${rows.length} ${hashOf(text)}`];
    let runs = remembered(history.database, key, question);
    if (!runs) {
      const { credits, complete } = replay(log, text, holder.entry.blob);
      const own = rows.findIndex((row) => history.logs.compare(row, holder.row) === 0);
      runs = runsOf(text, credits, own);
      if (complete && rows.length >= WORTH_REMEMBERING) {
        history.database.putRecord(key, [question, runs]);
        await history.database.jot().catch(() => history.database.discard());
      }
    }

    const sources: Omit<Blamed, 'text'>[] = [];
    sources[rows.length] = { ...sourceOf(log, holder), model: null, origin: 'merge' };
    let end = 0;
    return runs.map(([length, owner]) => {
      sources[owner] ??= sourceOf(log, log.load(rows[owner]!));
      end += length;
      return { text: text.slice(end - length, end), ...sources[owner] };
    });
  });
}
