/**
 * Searches every attempt and reason, on every branch. The store is held to gather the texts and to describe what was
 * found, and never while a regular expression runs, which may take any time.
 */

import type { GrepOptions, Match } from '../api/assist.js';
import { AttemptList } from '../attempts/attempt-info.js';
import { FileLog } from '../history/file-log.js';
import type { Row } from '../history/log-index.js';
import { blobOfBlock } from '../history/revisions.js';
import type { Project } from '../project/project.js';
import type { BlockName } from '../store/tree.js';
import { compareText } from '../text/lines.js';
import { pause } from '../turns.js';
import type { Session } from '../workspace/session.js';
import { type Excerpt, excerptsOf, lastPath, type Subject, subjectsOf } from './excerpts.js';
import { type Hit, isPhrase, searcher } from './pattern.js';

interface Found extends Hit {
  readonly excerpt: Omit<Excerpt, 'bytes'>;
}

/** A first search reads the whole history. It does so in turns, and a command that waits for the store goes between. */
const [TURN_MS, TURN_BYTES] = [1000, 32 * 2 ** 20];
const GIVE_WAY_MS = 100;

/** Tells whether a hit's line is still in a block. */
function standingIn(file: FileLog, block: BlockName): (hit: Hit) => boolean {
  const entry = file.head.tree.get(file.doc);
  const blob = block === 'blob' ? entry?.blob : blobOfBlock(entry, block);
  const text = `\n${(blob && file.text(blob)) ?? ''}\n`;
  const lines = new Set(text.split('\n'));
  return ({ line, wrapped }) => (wrapped ? text.includes(`\n${wrapped}\n`) : lines.has(line));
}

/** Newest first. A line is given once, under the first attempt that had it; a reason, for each attempt that has it. */
function matchesOf(session: Session, { doc, block }: Subject, all: readonly Found[]): Match[] {
  const file = new FileLog(session.head, doc, [block]);
  const list = new AttemptList(session.head, file);
  const now = session.head.tree.get(doc);
  const path = now?.path ?? lastPath(session, doc);
  const isKept = standingIn(file, block);
  const blobs = [now?.[block], now?.conflict?.[block]];

  // A write may have made the indexes again since the texts were gathered, and only the stamps outlast that.
  const byStamp = new Map<number, Row[]>();
  for (const row of file.all) if (!byStamp.get(row.stamp)?.push(row)) byStamp.set(row.stamp, [row]);
  const rowNow = (old: Row): Row | undefined => {
    const alike = byStamp.get(old.stamp)?.filter(({ index }) => index === old.index);
    return alike?.find(({ chain }) => chain === old.chain) ?? alike?.[0];
  };

  const byAttempt = new Map<string, Map<string, Match>>();
  for (const hit of all) {
    const { line, range, excerpt } = hit;
    const { isReason, plainBlob } = excerpt;
    const own = rowNow(excerpt.row);
    if (!own) continue;
    const row = isReason ? file.groupOf(file.load(own))[0]!.row : own;
    const id = file.idOf(row);
    // Most are plain saves of some other text, whose changes need not be read.
    const isPast = !isReason && plainBlob && !blobs.some((blob) => blob?.startsWith(plainBlob));
    const status = isPast ? 'superseded' : list.statusOf(file.load(row));
    const place = isReason ? 'reason' : block === 'blob' ? 'text' : 'notes';
    const matches = byAttempt.get(id) ?? byAttempt.set(id, new Map()).get(id)!;
    matches.set(`${place} ${line}`, { path, id, line, range, in: place, status, kept: !isReason && isKept(hit) });
  }
  return [...byAttempt.values()].reverse().flatMap((matches) => [...matches.values()]);
}

export async function grep(project: Project, pattern: string, options: GrepOptions): Promise<Match[]> {
  const search = searcher(pattern, options);
  const path = options.file === undefined ? '' : project.pathOf(options.file);
  let waiting: Subject[] | undefined;
  const gather = async (session: Session, take: (excerpts: Excerpt[]) => unknown): Promise<void> => {
    waiting ??= (await subjectsOf(session, path, options)).reverse();
    const started = Date.now();
    for (let size = 0; waiting.length > 0 && size < TURN_BYTES && Date.now() - started < TURN_MS; ) {
      const excerpts = excerptsOf(session, waiting.pop()!, options);
      for (const { bytes } of excerpts) size += bytes.length;
      await take(excerpts);
    }
  };

  const found = new Map<Subject, Map<string | Hit, Found>>();
  const searchIn = async (excerpts: readonly Excerpt[]): Promise<void> => {
    for (const [at, hits] of (await search(excerpts.map(({ bytes }) => bytes))).entries()) {
      if (hits.length === 0) continue;
      const { bytes: _, ...excerpt } = excerpts[at]!;
      const known = found.get(excerpt.subject) ?? found.set(excerpt.subject, new Map()).get(excerpt.subject)!;
      for (const hit of hits) {
        const key = excerpt.isReason ? hit : hit.line;
        if (!known.has(key)) known.set(key, { ...hit, excerpt });
      }
    }
  };
  const describe = (session: Session): Match[] =>
    [...found]
      .flatMap(([subject, hits]) => matchesOf(session, subject, [...hits.values()]))
      .sort((a, b) => compareText(a.path, b.path));

  // A turn gives the matches once no file is waiting. A phrase is quick to find, so each file is searched as it is read.
  const phraseTurn = (): Promise<Match[] | undefined> =>
    project.read(async (session) => {
      await gather(session, searchIn);
      return waiting!.length === 0 ? describe(session) : undefined;
    });
  const expressionTurn = async (): Promise<Match[] | undefined> => {
    const gathered: Excerpt[][] = [];
    await project.read((session) => gather(session, (excerpts) => gathered.push(excerpts)));
    await searchIn(gathered.flat());
    if (waiting!.length > 0) return undefined;
    return found.size === 0 ? [] : project.read(describe);
  };
  for (; ; await pause(GIVE_WAY_MS)) {
    options.signal?.throwIfAborted();
    const matches = await (isPhrase(pattern, options) ? phraseTurn() : expressionTurn());
    if (matches) return matches;
  }
}
