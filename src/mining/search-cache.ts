/**
 * Each document's digest, in `.grove/search/`, so that a search reads only the attempts made since the last.
 * A file there may be missing, stale, damaged or unwritable. It is not compressed, as inflating would take longer than
 * the search.
 */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Row } from '../history/log-index.js';
import type { Session } from '../workspace/session.js';
import { type Digest, digestOf, NO_DIGEST } from './novelty.js';

/** Raise it when the layout or the meaning changes. */
const LAYOUT = 1;
const CHECK_BYTES = 4;

/** A line of JSON. The novelties' bytes follow it end to end, then the latest text, then a CRC-32 of it all. */
type Header = readonly [seal: string, attempts: readonly (readonly [length: number, reason: string, blob: string])[]];

/** A log only grows, so if an attempt is still at its place, so are all before it. */
function sealOf({ history }: Session, last: Row | undefined): string | undefined {
  return last && `${LAYOUT} ${history.graph.at(last).id} ${last.index}`;
}

function read(file: string): (Digest & { seal: string }) | undefined {
  try {
    const sealed = readFileSync(file);
    const body = sealed.subarray(0, -CHECK_BYTES);
    if (crc32(body) !== sealed.readUInt32BE(body.length)) return undefined;
    let end = body.indexOf('\n') + 1;
    const [seal, attempts]: Header = JSON.parse(body.toString('utf8', 0, end));
    const all = body.toString('latin1');
    const novelties = attempts.map(([length, reason, blob]) => {
      end += length;
      return { bytes: all.slice(end - length, end), reason, blob };
    });
    return { seal, novelties, latest: body.subarray(end) };
  } catch {
    return undefined;
  }
}

/** The caller holds the store, which keeps two commands from writing at once. */
function write(file: string, seal: string, { novelties, latest }: Digest): void {
  const header: Header = [seal, novelties.map(({ bytes, reason, blob }) => [bytes.length, reason, blob])];
  const texts = Buffer.from(novelties.map(({ bytes }) => bytes).join(''), 'latin1');
  const sealed = Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), texts, latest, Buffer.alloc(CHECK_BYTES)]);
  sealed.writeUInt32BE(crc32(sealed.subarray(0, -CHECK_BYTES)), sealed.length - CHECK_BYTES);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.new`, sealed);
    renameSync(`${file}.new`, file);
  } catch {
    // The next search does the work again.
  }
}

/** `rows` are all of one document's attempts, oldest first. */
export function cachedDigest(session: Session, doc: string, rows: readonly Row[]): Digest {
  // An id may be any text. Two that share a name only cost each other time, since the seal tells them apart.
  const file = join(session.project.folder, 'search', crc32(doc).toString(16));
  const cached = read(file);
  const known = cached && cached.seal === sealOf(session, rows[cached.novelties.length - 1]) ? cached : NO_DIGEST;
  if (known.novelties.length === rows.length) return known;
  const { novelties, latest, complete } = digestOf(session.history, rows, known);
  const digest = { novelties, latest: session.head.tree.get(doc) ? latest : NO_DIGEST.latest };
  if (complete) write(file, sealOf(session, rows.at(-1))!, digest);
  return digest;
}
