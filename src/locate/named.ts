/** What a place says before any text is read. Commands that may only need a file import no more than this. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Place } from '../api/places.js';
import { type Address, addressOf } from '../places/syntax.js';
import type { Project } from '../project/project.js';

export interface Named {
  /** As it was given. The passage may lie in a file that this one embeds. */
  readonly file: string;
  /** The lines or the heading, where the place is a string that names some. */
  readonly address?: Address;
}

export function readPlace({ root }: Project, place: Place): Named {
  if (typeof place !== 'string') return { file: place.path };
  const isFile = (path: string): boolean => {
    try {
      return [path, path.normalize('NFD')].some((name) =>
        statSync(resolve(root, name), { throwIfNoEntry: false })?.isFile(),
      );
    } catch {
      // A long heading makes too long a name.
      return false;
    }
  };
  const address = addressOf(place, isFile);
  return { file: address?.file ?? place, address };
}

/** Whether a place is more than a file's name. */
export function isPassage(project: Project, place: Place): boolean {
  return typeof place !== 'string' || readPlace(project, place).address !== undefined;
}

export function fileNamed(project: Project, place: Place): string {
  return readPlace(project, place).file;
}
