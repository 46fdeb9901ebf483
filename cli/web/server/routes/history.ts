/** Digging in what was written before. */
import { z } from 'zod';
import type { Grove } from '../../../../src/index.js';
import { atPassage, everyFile, named, none, ofAttempt, ofAttempts } from '../documents.js';
import { passage, placeFrom } from '../passage.js';
import { previews } from '../previews.js';
import { Denied } from '../respond.js';
import { flag, id, path, ref, route, text } from '../route.js';

/** A prompt holds the text of the files that it names, and one of them may have been made private since. */
async function ofAttemptAndPrompt(input: { id: string; prompt?: boolean }, grove: Grove): Promise<string[]> {
  const prompt = input.prompt ? await grove.show(input.id, { prompt: true }) : '';
  const files = prompt ? (await grove.files()).map(({ path }) => path) : [];
  return [...(await ofAttempt(input, grove)), ...files.filter((path) => prompt.includes(path))];
}

export const HISTORY = {
  log: route(
    { path, passage: passage.optional(), limit: z.int().min(1).optional(), notes: flag, sittings: flag },
    { role: 'write', reads: atPassage },
    async ({ grove }, { path, passage, ...options }) => grove.log(await placeFrom(grove, path, passage), options),
  ),
  glimpses: route(
    { ids: z.array(id).max(100), firsts: z.array(id).max(100).optional() },
    { role: 'write', reads: ({ ids }, grove) => ofAttempts(ids, grove) },
    ({ grove }, { ids, firsts }) => previews(grove, ids, firsts),
  ),
  show: route({ id, prompt: flag }, { role: 'write', reads: ofAttemptAndPrompt }, ({ grove }, { id, prompt }) =>
    grove.show(id, { prompt }),
  ),
  diff: route({ from: ref, to: ref }, { role: 'owner', reads: none }, ({ grove }, { from, to }) =>
    grove.diff(from, to),
  ),
  grep: route(
    { text, path: path.optional(), notes: flag },
    { role: 'write', reads: named },
    ({ grove }, { text, path, notes }) => grove.grep(text, { file: path, fixed: true, ignoreCase: true, notes }),
  ),
  blame: route({ path }, { role: 'write', reads: named }, ({ grove }, { path }) => grove.blame(path)),
  changes: route({ limit: z.int().min(1) }, { role: 'owner', reads: none }, ({ grove }, { limit }) =>
    grove.changes({ limit }),
  ),
  undo: route({ id: id.optional() }, { role: 'write', writes: everyFile }, ({ grove, caller }, { id }) => {
    if (id && caller.role !== 'owner')
      throw new Denied('not-allowed', 'A guest can undo only their own latest change.');
    return grove.undo(id);
  }),
};
