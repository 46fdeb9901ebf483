import { targetsOf } from '../view/embeds.js';
import type { Project } from '../workspace/project.js';
import { notesOf } from './materials.js';

export interface Reading {
  readonly path: string;
  /** Exact. Without an output block, the whole text. */
  readonly output: string;
  readonly notes: string;
  readonly embeds: readonly string[];
}

/** A file as it stands, unsaved edits included. */
export function read(project: Project, path: string): Promise<Reading> {
  return project.look((session, { snapshot }) => {
    const entry = session.markdown(path, snapshot);
    return {
      path: entry.path,
      output: snapshot.history.objects.text(entry.blob),
      notes: notesOf(snapshot, entry),
      embeds: targetsOf(snapshot, entry).map((source) => source.path),
    };
  });
}
