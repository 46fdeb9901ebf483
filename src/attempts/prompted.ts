/**
 * The output that the latest prompt for each document or passage held, so that a reply which comes back by hand starts from it.
 * It stays in `.grove/` and never syncs.
 */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Place, Span } from '../api/places.js';
import { type Hash, hashOf } from '../hash.js';
import { DocumentLog } from '../history/document-log.js';
import { reaches } from '../history/graph.js';
import type { Snapshot } from '../history/history.js';
import type { Located } from '../locate/locate.js';
import { readPlace } from '../locate/named.js';
import type { Project } from '../project/project.js';
import type { Entry } from '../store/tree.js';
import { hasPhrase } from '../view/pins.js';
import type { Session } from '../workspace/session.js';

interface Prompted extends Pick<Entry, 'id' | 'path' | 'kind'> {
  /** Spelled out, because it may never have been saved. */
  readonly output: string;
  /** The branch's head at the time, if it had one. */
  readonly change?: Hash;
  readonly time: number;
  /** If the prompt was for less than the output: that span of it, and the place that named it. */
  readonly passage?: Span & { readonly place: string };
}

/** Long enough to leave a chat open overnight. */
const LIFETIME_MS = 24 * 60 * 60 * 1000;
/** Each holds a whole output. */
const MOST_PASSAGES = 20;

const fileOf = (project: Project): string => join(project.folder, 'prompted.json');

function readRecent(project: Project): Prompted[] {
  try {
    const all: Prompted[] = JSON.parse(readFileSync(fileOf(project), 'utf8'));
    return all.filter(({ output, time }) => typeof output === 'string' && project.now() - time < LIFETIME_MS);
  } catch {
    return [];
  }
}

/** The path finds a file that was prompted for before its first save gave it an id. */
function isAbout({ tree }: Snapshot, entry: Entry, { id, path }: Prompted): boolean {
  return (tree.get(id) ?? tree.at(path))?.id === entry.id;
}

/** The same for a place that is typed again, from any folder. Offsets come from programs, which keep track themselves. */
function keyOf(project: Project, place: Place): string | undefined {
  if (typeof place !== 'string' && !('passage' in place)) return undefined;
  const { file, address } = readPlace(project, place);
  const within = typeof place === 'string' ? { ...address, file: undefined } : place.passage;
  return JSON.stringify([project.pathOf(file), within]);
}

/** The caller holds the store, which keeps two commands from writing at once. */
export function rememberPrompt({ project, head }: Session, snapshot: Snapshot, subject: Located, named: Place): void {
  const { entry, text: output, start, end, isWhole } = subject;
  const { id, path, kind } = entry;
  const place = keyOf(project, named);
  if (place === undefined) return;
  const latest = { id, path, kind, output, change: head.change, time: project.now() };
  const recent = readRecent(project);
  const wholes = recent.filter((one) => !one.passage && !(isWhole && isAbout(snapshot, entry, one)));
  const passages = recent.filter(({ passage }) => passage && passage.place !== place).slice(1 - MOST_PASSAGES);
  const all: Prompted[] = [...wholes, ...passages, isWhole ? latest : { ...latest, passage: { start, end, place } }];
  const file = fileOf(project);
  try {
    writeFileSync(`${file}.new`, JSON.stringify(all));
    renameSync(`${file}.new`, file);
  } catch {
    const message = `.grove cannot be written, so a reply to this prompt will replace any edit to ${path} made before you try it.`;
    project.warn({ code: 'prompt-forgotten', path, message });
  }
}

/** Whether the writer has since put another text in the output's place by a verdict, which ends that round. */
function isOvertaken({ project, history, head }: Session, entry: Entry, { change, output }: Prompted): boolean {
  const { reach } = history.snapshot(change);
  const log = new DocumentLog(history, entry.id, head.reach);
  return log.standing('verdict').some(({ node, change: { author }, entry: { verdict, attempt, from } }) => {
    if (reaches(reach, node) || author !== project.author) return false;
    const blob = log.attempt(attempt)?.entry.blob;
    return verdict === 'accepted' ? blob !== from : blob === hashOf(output);
  });
}

function isOnThisLine({ history, head }: Session, { change }: Prompted): boolean {
  const then = change ? history.graph.find(change) : undefined;
  return then ? reaches(head.reach, then) : !change;
}

/** Undefined if there was no prompt lately, if it was made on another line of work, or if it has been overtaken. */
export function promptedOutput(session: Session, entry: Entry): string | undefined {
  const { project, head } = session;
  const prompted = readRecent(project).findLast(
    (one) => !one.passage && one.kind === entry.kind && isAbout(head, entry, one),
  );
  return prompted && isOnThisLine(session, prompted) && !isOvertaken(session, entry, prompted)
    ? prompted.output
    : undefined;
}

export interface PromptedPassage extends Span {
  readonly entry: Entry;
  /** The output that the prompt held, in which the span counts. */
  readonly base: string;
}

/**
 * The same for a place that is named just as it was for a prompt. Its line may hold another paragraph by now. A
 * verdict on the rest of the output does not overtake it.
 */
export function promptedPassage(session: Session, place: Place): PromptedPassage | undefined {
  const { project, history, head } = session;
  const key = keyOf(project, place);
  const prompted = readRecent(project).findLast(({ passage }) => passage && passage.place === key);
  const entry = prompted && (head.tree.get(prompted.id) ?? head.tree.at(prompted.path));
  if (!prompted?.passage || entry?.kind !== prompted.kind || !isOnThisLine(session, prompted)) return undefined;
  const {
    output: base,
    passage: { start, end },
  } = prompted;
  const stands = hasPhrase(history.objects.text(entry.blob), base.slice(start, end));
  if (!stands) {
    if (isOvertaken(session, entry, prompted)) return undefined;
    const message = `That passage of ${entry.path} was edited after its prompt was made. Accepting this will merge it with that edit.`;
    project.warn({ code: 'edited-since-prompt', path: entry.path, message });
  }
  return { entry, base, start, end };
}
