/** Reads the objects that lie in a git folder, loose or packed. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inflateSync } from 'node:zlib';
import { Recent } from '../../recent.js';
import { applyGitDelta, builtSize } from './delta.js';
import type { GitObject, GitType, Oid } from './encoding.js';
import { inflateStart, Packfile } from './packfile.js';

/** Git itself makes no longer chain of deltas. */
const MOST_DELTAS = 4095;

type Place =
  { readonly pack: Packfile; readonly offset: number } | { readonly pack?: undefined; readonly file: string };

function looseHeader(bytes: Buffer): { type: GitType; size: number; start: number } {
  const end = bytes.indexOf(0);
  const [type, size] = bytes.toString('latin1', 0, end).split(' ');
  return { type: type as GitType, size: Number(size), start: end + 1 };
}

export class ObjectReader {
  private readonly folders: string[];
  private packs?: Packfile[];
  /** An object's size is mostly asked for just before the object. */
  private last?: { readonly oid: Oid; readonly place: Place };
  private readonly bases = new Recent<GitObject>(24 * 2 ** 20);

  /** `beside` is another git folder to look in. */
  constructor(gitdir: string, beside?: string) {
    const own = join(gitdir, 'objects');
    const alternates = join(own, 'info', 'alternates');
    const others = existsSync(alternates) ? readFileSync(alternates, 'utf8').split('\n').filter(Boolean) : [];
    this.folders = [own, ...others.map((folder) => resolve(own, folder)), ...(beside ? [join(beside, 'objects')] : [])];
  }

  /** Lets go of the open packs. The next read finds them afresh, with any that are new. */
  close(): void {
    for (const pack of this.packs ?? []) pack.close();
    this.packs = this.last = undefined;
  }

  private openPacks(): Packfile[] {
    return this.folders.flatMap((objects) => {
      const folder = join(objects, 'pack');
      const names = existsSync(folder) ? readdirSync(folder) : [];
      return names
        .filter((name) => name.endsWith('.idx') && names.includes(name.replace(/idx$/, 'pack')))
        .map((name) => new Packfile(join(folder, name.slice(0, -4))));
    });
  }

  private find(oid: Oid): Place | undefined {
    this.packs ??= this.openPacks();
    for (const pack of this.packs) {
      const offset = pack.offsetOf(oid);
      if (offset !== undefined) return { pack, offset };
    }
    const file = this.folders.map((folder) => join(folder, oid.slice(0, 2), oid.slice(2))).find(existsSync);
    return file === undefined ? undefined : { file };
  }

  private place(oid: Oid): Place {
    const place = this.last?.oid === oid ? this.last.place : this.find(oid);
    if (!place) throw new Error('it is missing');
    this.last = { oid, place };
    return place;
  }

  has(oid: Oid): boolean {
    return this.find(oid) !== undefined;
  }

  /** Without inflating the object. */
  sizeOf(oid: Oid): number {
    const place = this.place(oid);
    if (!place.pack) return looseHeader(inflateStart(readFileSync(place.file))).size;
    const packed = place.pack.at(place.offset);
    return packed.type ? packed.size : builtSize(place.pack.inflateStart(packed));
  }

  /** Like git, it keeps only what has served as a base. */
  read(oid: Oid): GitObject {
    const deltas: { key: string; bytes: Buffer }[] = [];
    let place = this.place(oid);
    let object: GitObject | undefined;
    const keep = (key: string, found: GitObject, isBase: boolean): GitObject =>
      isBase ? this.bases.set(key, found, found.bytes.length + 200) : found;
    while (place.pack) {
      const { pack, offset } = place;
      const key = `${offset} ${pack.serial}`;
      object = this.bases.get(key);
      if (object) break;
      const packed = pack.at(offset);
      const bytes = pack.inflate(packed);
      if (packed.type) {
        object = keep(key, { type: packed.type, bytes }, deltas.length > 0);
        break;
      }
      if (deltas.push({ key, bytes }) > MOST_DELTAS) throw new Error('its chain of deltas does not end');
      place = typeof packed.base === 'number' ? { pack, offset: packed.base } : this.place(packed.base!);
    }
    if (!place.pack) {
      const bytes = inflateSync(readFileSync(place.file));
      const { type, start } = looseHeader(bytes);
      object = { type, bytes: bytes.subarray(start) };
    }
    return deltas.reduceRight(
      ({ type, bytes: base }, delta, at) => keep(delta.key, { type, bytes: applyGitDelta(base, delta.bytes) }, at > 0),
      object!,
    );
  }
}
