/**
 * Fills the cache after a clone, so that a newcomer's first `grep` and `blame` are as quick as later ones. The
 * files with the longest pasts come first. Whatever is left out is worked out when it is asked for.
 */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ProgressOptions } from '../api/sharing.js';
import { GroveError } from '../errors.js';
import { FileLog } from '../history/file-log.js';
import { sizeOfReach } from '../history/graph.js';
import type { Project } from '../project/project.js';
import { cacheFolder } from '../workspace/derived.js';
import type { Session } from '../workspace/session.js';
import { blameFile, WORTH_REMEMBERING } from './blame.js';
import { subjectsOf } from './excerpts.js';
import { cachedDigest } from './search-cache.js';

export interface Preparation extends ProgressOptions {
  /** What `process.cpuUsage` gave when the clone began. */
  readonly started: NodeJS.CpuUsage;
  /** What else to do for each file with a long past. */
  readonly moreTasks?: (session: Session, file: FileLog) => Task[];
}

/**
 * Preparing stops when the clone has used this much of the processor, so that of a very long history gets none. A slow
 * network does not count.
 */
const LONGEST_CLONE_MS = 14_000;
/** The cache's share of the store's size at which preparing stops. */
const LARGEST_SHARE = 0.7;
/** A shorter history is read in less time than a writer can notice. */
const LEAST_CHANGES = 50;

export interface Task {
  /** How many of the file's texts it reads. */
  readonly texts: number;
  readonly file: FileLog;
  run(): unknown;
}

function timeLeft(started: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(started);
  return LONGEST_CLONE_MS - (user + system) / 1000;
}

function bytesIn(folder: string): number {
  const sizeOf = (name: string): number => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  return existsSync(folder) ? readdirSync(folder).reduce((sum, name) => sum + sizeOf(name), 0) : 0;
}

/** On the high side, in milliseconds. A task cannot be stopped, so one that may not fit is not begun. */
function costOf({ texts, file }: Task): number {
  const blob = file.load(file.all.at(-1)!).entry.blob;
  return texts * (0.3 + (file.bytes(blob)?.length ?? 0) / 100_000);
}

function tasksFor(session: Session, file: FileLog, moreTasks: Preparation['moreTasks']): Task[] {
  const entry = session.head.tree.get(file.doc);
  const texts = file.all.length;
  if (!entry || entry.kind === 'file' || texts < WORTH_REMEMBERING) return [];
  return [{ texts, file, run: () => blameFile(session, entry) }, ...(moreTasks?.(session, file) ?? [])];
}

async function fill(session: Session, { started, moreTasks, onProgress }: Preparation): Promise<void> {
  if (sizeOfReach(session.history.graph.everything) < LEAST_CHANGES) return;
  const files = (await subjectsOf(session, '', {}))
    .map(({ doc }) => new FileLog(session.head, doc))
    .sort((a, b) => b.all.length - a.all.length);
  const tasks = [
    ...files.map((file): Task => ({ texts: file.all.length, file, run: () => cachedDigest(session, file) })),
    ...files.flatMap((file) => tasksFor(session, file, moreTasks)),
  ];
  const room = LARGEST_SHARE * bytesIn(join(session.project.folder, 'store'));
  for (const [done, task] of tasks.entries()) {
    const left = timeLeft(started);
    // The search is of every file, so it is worth little unless it is whole.
    if (left <= 0 || (done >= files.length && bytesIn(cacheFolder(session.project)) > room)) return;
    onProgress?.({ phase: 'Indexing', done, total: tasks.length });
    if (task.texts > 0 && costOf(task) < left) await task.run();
  }
}

export async function prepare(project: Project, preparation: Preparation): Promise<void> {
  if (timeLeft(preparation.started) <= 0) return;
  try {
    await project.read((session) => fill(session, preparation));
  } catch (error) {
    // The clone is whole. The command that needs what could not be read will say so.
    if (!(error instanceof GroveError)) throw error;
  }
}
