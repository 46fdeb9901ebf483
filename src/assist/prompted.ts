/**
 * The output that each document's latest prompt held, so that a reply which comes back by hand starts from it.
 * It stays in `.grove/` and never syncs.
 */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DocumentLog } from '../history/document-log.js';
import { reaches } from '../history/graph.js';
import type { Snapshot } from '../history/history.js';
import { type Hash, hashOf } from '../store/hash.js';
import type { Entry } from '../store/tree.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';

interface Prompted extends Pick<Entry, 'id' | 'path' | 'kind'> {
  /** Spelled out, because it may never have been saved. */
  readonly output: string;
  /** The branch's head at the time, if it had one. */
  readonly change?: Hash;
  readonly time: number;
}

/** Long enough to leave a chat open overnight. */
const LIFETIME_MS = 24 * 60 * 60 * 1000;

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

/** The caller holds the store, which keeps two commands from writing at once. */
export function rememberPrompt({ project, head }: Session, snapshot: Snapshot, entry: Entry): void {
  const { id, path, kind } = entry;
  const output = snapshot.history.objects.text(entry.blob);
  const others = readRecent(project).filter((prompted) => !isAbout(snapshot, entry, prompted));
  const all: Prompted[] = [...others, { id, path, kind, output, change: head.change, time: project.now() }];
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

/** Undefined if there was no prompt lately, if it was made on another line of work, or if it has been overtaken. */
export function promptedOutput(session: Session, entry: Entry): string | undefined {
  const { project, history, head } = session;
  const prompted = readRecent(project).findLast((one) => one.kind === entry.kind && isAbout(head, entry, one));
  if (!prompted) return undefined;
  const then = prompted.change && history.graph.find(prompted.change);
  if (prompted.change && !(then && reaches(head.reach, then))) return undefined;
  return isOvertaken(session, entry, prompted) ? undefined : prompted.output;
}
