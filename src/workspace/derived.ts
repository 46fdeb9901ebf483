/** What was worked out from a document's attempts, kept in `.grove/cache/`. Any of it may be deleted at any time. */
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { readCached, sealed, unsealed, writeCached } from '../cache.js';
import type { Row } from '../history/log-index.js';
import type { Project } from './project.js';
import type { Session } from './session.js';

const COUNT_BYTES = 4;

export const cacheFolder = ({ folder }: Project): string => join(folder, 'cache');

/** An id may be any text. Two that share a name only cost each other time, since each file's seal tells them apart. */
function cacheFile(project: Project, kind: string, doc: string): string {
  return join(cacheFolder(project), `${kind}-${crc32(doc).toString(16)}`);
}

/** One JSON value, which holds for as long as `basis` is the same. */
export class Kept<T> {
  private readonly file: string;
  private readonly seal: number;

  constructor(project: Project, kind: string, doc: string, basis: string) {
    this.file = cacheFile(project, kind, doc);
    this.seal = crc32(`${doc} ${basis}`);
  }

  read(): T | undefined {
    const bytes = unsealed(readCached(this.file), this.seal);
    return bytes && JSON.parse(bytes.toString());
  }

  write(value: T): void {
    writeCached(this.file, sealed(Buffer.from(JSON.stringify(value)), this.seal));
  }
}

/** Bytes that stand for a document's attempts so far, so that only later attempts need the work. */
export class Derived {
  private readonly file: string;

  /** `rows` are all of the document's attempts, oldest first. Give a new `kind` to a new layout or meaning. */
  constructor(
    private readonly session: Session,
    kind: string,
    doc: string,
    private readonly rows: readonly Row[],
  ) {
    this.file = cacheFile(session.project, kind, doc);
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
