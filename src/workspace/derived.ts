/** What was worked out from a document's attempts, kept in `.grove/cache/` so that only later attempts need the work. */
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { readCached, sealed, unsealed, writeCached } from '../cache.js';
import type { Row } from '../history/log-index.js';
import type { Session } from './session.js';

const COUNT_BYTES = 4;

/** An id may be any text. Two that share a name only cost each other time, since each file's seal tells them apart. */
export function cacheFile({ project }: Session, kind: string, doc: string): string {
  return join(project.folder, 'cache', `${kind}-${crc32(doc).toString(16)}`);
}

export class Derived {
  private readonly file: string;

  /** `rows` are all of the document's attempts, oldest first. Give a new `kind` to a new layout or meaning. */
  constructor(
    private readonly session: Session,
    kind: string,
    doc: string,
    private readonly rows: readonly Row[],
  ) {
    this.file = cacheFile(session, kind, doc);
  }

  /** A log only grows, so if an attempt is still at its place, so are all before it. */
  private sealOf({ index, ...place }: Row): number {
    return crc32(`${this.session.history.graph.at(place).id} ${index}`);
  }

  /** What was written for some first run of the rows, if it is sound and they still come first. */
  read(): Buffer | undefined {
    const cached = readCached(this.file);
    const last = cached && cached.length > COUNT_BYTES ? this.rows[cached.readUInt32BE() - 1] : undefined;
    return last && unsealed(cached, this.sealOf(last))?.subarray(COUNT_BYTES);
  }

  /** It stands for all of the rows. */
  write(...parts: readonly Buffer[]): void {
    const count = Buffer.alloc(COUNT_BYTES);
    count.writeUInt32BE(this.rows.length);
    writeCached(this.file, sealed(Buffer.concat([count, ...parts]), this.sealOf(this.rows.at(-1)!)));
  }
}
