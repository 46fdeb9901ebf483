/** Everything that lies in the store, each thing checked by itself. */
import type { History } from '../history/history.js';
import type { Key } from '../store/database.js';
import type { Hash } from '../store/hash.js';
import { OBJECT_PREFIX, type ObjectKind } from '../store/objects.js';
import { linkOf } from '../store/packing.js';
import { isSealed } from '../store/record.js';

/** What a repair took out of use lies under this prefix and its old key. Nothing is ever thrown away. */
export const QUARANTINE_PREFIX: Key = 'q';

export const KINDS = Object.keys(OBJECT_PREFIX) as readonly ObjectKind[];

export interface Unreadable {
  readonly kind: ObjectKind;
  readonly hash: Hash;
  /** What it is a delta against. */
  readonly base?: Hash;
}

export interface Inventory {
  readonly sound: Readonly<Record<ObjectKind, ReadonlySet<Hash>>>;
  readonly unreadable: readonly Unreadable[];
  readonly records: readonly Key[];
  /** The records that fail their checksum. */
  readonly spoiled: readonly Key[];
}

function baseOf(value: Buffer): Hash | undefined {
  try {
    return linkOf(value).base;
  } catch {
    return undefined;
  }
}

/** Each object soon after its base, while that is still in the cache. */
function basesFirst(bases: ReadonlyMap<Hash, Hash | undefined>): Set<Hash> {
  const builtOn = new Map<Hash | undefined, Hash[]>();
  for (const [hash, base] of bases) if (!builtOn.get(base)?.push(hash)) builtOn.set(base, [hash]);
  const order: Hash[] = [];
  for (const waiting = builtOn.get(undefined) ?? []; waiting.length > 0; ) {
    order.push(waiting.pop()!);
    for (const next of builtOn.get(order.at(-1)) ?? []) waiting.push(next);
  }
  return new Set([...order, ...bases.keys()]);
}

/** It sees what has been committed, and not what is staged. */
export async function takeInventory({ database, objects }: History): Promise<Inventory> {
  const bases = new Map(KINDS.map((kind) => [OBJECT_PREFIX[kind], new Map<Hash, Hash | undefined>()]));
  const [records, spoiled]: [Key[], Key[]] = [[], []];
  for await (const [key, value] of database.everything()) {
    const ofKind = key.length === 33 ? bases.get(key[0]!) : undefined;
    if (ofKind) ofKind.set(Buffer.from(key.slice(1), 'latin1').toString('hex'), baseOf(value));
    else if (!key.startsWith(QUARANTINE_PREFIX)) (isSealed(key, value) ? records : spoiled).push(key);
  }

  const sound = { blob: new Set<Hash>(), tree: new Set<Hash>(), change: new Set<Hash>() };
  const unreadable: Unreadable[] = [];
  for (const kind of KINDS) {
    const ofKind = bases.get(OBJECT_PREFIX[kind])!;
    for (const hash of basesFirst(ofKind)) {
      if (objects.isSound(kind, hash)) sound[kind].add(hash);
      else unreadable.push({ kind, hash, base: ofKind.get(hash) });
    }
  }
  return { sound, unreadable, records, spoiled };
}
