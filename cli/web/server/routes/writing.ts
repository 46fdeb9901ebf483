/** Reading documents to edit them, and editing them. */
import { z } from 'zod';
import { holdsText } from '../../../../src/document/embed.js';
import { findEmbeds } from '../../../../src/document/parse.js';
import type { Grove } from '../../../../src/index.js';
import { withoutFiles } from '../../../../src/operations/guests/public-reader.js';
import { addSection, article, moveSection } from '../article.js';
import { atPassage, everyFile, named } from '../documents.js';
import { passage, placeFrom } from '../passage.js';
import { changes, flag, id, index, path, route, text } from '../route.js';
import { saveTyped } from '../typed.js';

/** Text that is typed inside an embed flows back to that embed's source. */
async function ofEdit({ path, input }: { path: string; input: string }, grove: Grove): Promise<string[]> {
  return findEmbeds(input).some(holdsText) ? [path, ...(await everyFile(path, grove))] : [path];
}

export const WRITING = {
  article: route({ path, notes: flag }, { role: 'write', reads: named }, async ({ grove, caller }, { path, notes }) => {
    if (caller.role === 'owner') return article(grove, path, notes);
    const files = (await grove.files()).map((file) => file.path);
    const allowed = await caller.allowed(files, 'r');
    return article(grove, path, notes, (reader) => withoutFiles(reader, (file) => !allowed.has(file)));
  }),
  document: route({ path }, { role: 'write', reads: named }, ({ grove }, { path }) => grove.document(path)),
  documents: route(
    { path, since: id.optional() },
    { role: 'write', reads: named, isSameForAll: true },
    ({ grove }, { path, since }) => grove.documents(path, { since }),
  ),
  edit: route(
    {
      path,
      at: id,
      output: text.optional(),
      input: text,
      typist: text.max(100),
      count: index,
      since: index,
      back: changes.optional(),
    },
    { role: 'write', writes: ofEdit },
    ({ grove, memory }, edit) => saveTyped(grove, memory, edit),
  ),
  create: route(
    { path, parent: path.optional(), index: index.optional() },
    { role: 'write', writes: ({ path, parent }) => [path, parent] },
    ({ grove }, { path, parent, index }) => addSection(grove, path, parent, index),
  ),
  reorder: route(
    { path, section: path, from: index, by: z.int() },
    { role: 'write', writes: named },
    ({ grove }, { path, ...move }) => moveSection(grove, path, move),
  ),
  split: route(
    { path, passage, to: path },
    { role: 'write', writes: async (input, grove) => [...(await atPassage(input, grove)), input.to] },
    async ({ grove }, { path, passage, to }) => grove.split(await placeFrom(grove, path, passage), to),
  ),
};
