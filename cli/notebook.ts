/**
 * Gathers what `grove log <file>` shows. An excerpt costs two whole texts and a diff, and never changes. So those of a
 * long file are kept in `.grove/excerpts/`, which may be deleted at any time.
 */
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import manifest from '../package.json' with { type: 'json' };
import type { Attempt } from '../src/api/history.js';
import type { Grove } from '../src/grove.js';
import { readCached, sealed, unsealed, writeCached } from './cache.js';
import { excerptOf, type Notebook } from './print/attempts.js';
import type { Terminal } from './terminal/terminal.js';

interface Wanted {
  readonly limit?: number;
  readonly rejected?: boolean;
  readonly patch?: boolean;
}

type Standing = Pick<Notebook, 'branch' | 'conflict'>;

/** Fewer characters than this are as quick to read again. */
const WORTH_KEEPING = 20_000;

const charactersIn = (attempts: readonly Attempt[]): number =>
  attempts.flatMap(({ diff = [] }) => diff).reduce((sum, { text }) => sum + text.length, 0);

/** A second visit to the store is spared where the attempts are all of one branch, and the current one is among them. */
function standing({ project }: Grove, path: string, attempts: readonly Attempt[]): Promise<Standing> | Standing {
  const { branch: home, conflicted } = attempts.find(({ status }) => status === 'current') ?? {};
  if (home && attempts.every(({ branch }) => branch === home)) return { branch: home, conflict: conflicted };
  return project.read(({ branch, head }) => ({
    branch,
    conflict: Boolean(head.tree.at(project.pathOf(path))?.conflict),
  }));
}

export async function readNotebook(grove: Grove, path: string, wanted: Wanted, out: Terminal): Promise<Notebook> {
  const { limit = Infinity, rejected, patch } = wanted;
  const file = join(grove.project.folder, 'excerpts', crc32(grove.project.pathOf(path)).toString(16));
  const look = crc32(`${manifest.version} ${out.width} ${out.colour}`);
  const kept = patch ? undefined : unsealed(readCached(file), look);
  const excerpts = new Map<string, string[]>(kept && JSON.parse(kept.toString()));

  const status = rejected ? 'rejected' : undefined;
  const found = await grove.log(path, { limit: limit + 1, status, diff: !kept });
  const unseen = found.findLastIndex(({ id }) => !excerpts.has(id)) + 1;
  const compared = !kept ? found : unseen > 0 ? await grove.log(path, { limit: unseen, status, diff: true }) : [];
  // Another command saved between the two reads.
  if (unseen > 0 && compared[0]?.id !== found[0]?.id) return readNotebook(grove, path, wanted, out);
  // A text that is absent now may come back with a repair or a sync.
  const lasting = compared.filter(({ diff }) => diff?.length);
  for (const attempt of lasting) excerpts.set(attempt.id, excerptOf(attempt, out, { patch }));
  if (!patch && charactersIn(lasting) > (kept ? 0 : WORTH_KEEPING)) {
    writeCached(file, sealed(Buffer.from(JSON.stringify([...excerpts])), look));
  }

  const attempts = found.slice(0, limit);
  return { path, attempts, excerpts, rejected, more: found.length > limit, ...(await standing(grove, path, found)) };
}
