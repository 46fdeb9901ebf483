/** Writing together. Those who see only the article get none of it, since a room holds the notes too. */
import { z } from 'zod';
import { listed, named } from '../documents.js';
import { changes, index, path, route } from '../route.js';

const room = z.string().regex(/^[\da-f]{16}$/);
const held = { room, version: index, length: index };
const tab = z.string().regex(/^[\w-]{16,64}$/);
const typist = z.string().regex(/^[\w-]{16,64}:\d{1,9}$/);

export const LIVE = {
  listen: route(
    { tab, documents: z.array(z.strictObject({ path, held: z.strictObject(held).optional() })).max(5000) },
    { role: 'write', reads: listed },
    (call, { tab, documents }) => call.site.live.listen(call, tab, documents),
  ),
  type: route(
    {
      path,
      ...held,
      typist,
      batches: z.array(changes).max(2000),
      selection: z.strictObject({ anchor: index, head: index }).optional(),
    },
    { role: 'write', writes: named, isQuiet: true },
    ({ site, caller }, { selection, ...keystrokes }) => site.live.type(caller, keystrokes, selection),
  ),
  saveRoom: route({ path, room }, { role: 'write', writes: named }, ({ site, caller }, named) =>
    site.live.save(caller, named),
  ),
};
