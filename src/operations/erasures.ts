/** For whoever holds a copy of a text, as a page does. An erasure changes texts and keeps their ids. */
import type { Grove } from '../grove.js';

/** Grows with each erasure, on whichever branch. */
export function erasureCount({ project }: Grove): Promise<number> {
  return project.visit('read', ({ history }) => history.objects.erasures.byHash.size);
}

/** Gives the function that puts `[erased]` for each erased piece of text. It does not know an erased file's words. */
export async function erasedTextRemover({ project }: Grove): Promise<(text: string) => string> {
  const { Scrubber } = await import('../erase/scrubber.js');
  const scrubber = await project.visit(
    'read',
    ({ history }) => new Scrubber(history.objects.erasures.inForce.values()),
  );
  return (text) => scrubber.text(text);
}
