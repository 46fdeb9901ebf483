/** What follows a clone. It prepares the logs too, which takes knowing how they are laid out. */

import { listAttempts } from '../actions/list-attempts.js';
import { AttemptList } from '../attempts/attempt-info.js';
import type { Grove } from '../grove.js';
import type { FileLog } from '../history/file-log.js';
import { sizeOfReach } from '../history/graph.js';
import { type Preparation, prepare as prepareProject, type Task } from '../mining/prepare.js';
import type { Session } from '../workspace/session.js';
import { excerptsOf, type Layout } from './notebook.js';

/** Without `-p`, and with it. */
type Layouts = readonly [excerpts: Layout, patches: Layout];

/** A few screens of a log. */
const LATEST_ATTEMPTS = 40;
/** All of a log is laid out only from this length: for every file, that would outgrow the store. */
const LONG_LOG = 250;

function logTasks(session: Session, file: FileLog, layouts: Layouts): Task[] {
  const list = new AttemptList(session.head, file);
  if (file.rows.length >= LONG_LOG) {
    return layouts.map((layout) => ({
      texts: file.rows.length,
      file,
      run: async () => excerptsOf(session.project, file, await listAttempts(session, list, {}), layout),
    }));
  }
  const rows = file.rows.slice(0, LATEST_ATTEMPTS);
  const run = (): void => {
    const attempts = rows.map((row, place) => list.info(file.load(row), place));
    excerptsOf(session.project, file, attempts, layouts[0]);
  };
  return [{ texts: rows.length, file, run }];
}

/** As many as `grove.changes()` lists, without reading any. */
export function countChanges({ project }: Grove): Promise<number> {
  return project.read(({ history: { graph, branches } }) => sizeOfReach(graph.reachOf(branches.heads())));
}

export function prepare(
  { project }: Grove,
  { layouts, ...preparation }: Omit<Preparation, 'moreTasks'> & { readonly layouts?: Layouts },
): Promise<void> {
  return prepareProject(project, {
    ...preparation,
    moreTasks: layouts && ((session, file) => logTasks(session, file, layouts)),
  });
}
