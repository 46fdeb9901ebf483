/** Checks packs and stages what they hold. One throw drops the whole visit, so nothing is kept until all has passed. */

import { type Hash, short } from '../hash.js';
import { decodePassage } from '../history/blocks.js';
import { checkChange, checkPath } from '../history/checks.js';
import type { History } from '../history/history.js';
import { foldersOf } from '../history/twins.js';
import { decode } from '../store/cbor.js';
import { blobsOfChange, type Change, decodeChange } from '../store/change.js';
import { plain } from '../store/codec.js';
import { blobsOfEntry, type Entry, neededBlobs, sameValue, Tree } from '../store/tree.js';
import type { Pack, PackRecord } from './pack.js';
import type { RemoteObject } from './recover.js';
import { refused } from './refusal.js';
import { RemoteRecords } from './remote-records.js';

function decoded<T>(what: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw refused('bad-change', `${what} is malformed (${(error as Error).message})`);
  }
}

/** An erasure writes a change again, with the log entries that this version does not know. */
export function decodeIncomingChange(bytes: Buffer): Change {
  const change = decodeChange(bytes);
  if (change.log.includes(undefined)) plain(decode(bytes));
  return change;
}

function checkEntry({ objects }: History, entry: Entry): void {
  const { path, conflict } = entry;
  for (const named of [entry, conflict?.file, ...(conflict?.file?.sides ?? [])]) {
    if (named?.path !== undefined) checkPath(named.path);
  }
  if (path !== path.normalize('NFC')) throw refused('bad-change', `the path ${JSON.stringify(path)} is not in NFC`);
  for (const passage of [conflict?.head, conflict?.blob, conflict?.input]) {
    if (!passage || !objects.has('blob', passage)) continue;
    const bytes = objects.read('blob', passage);
    decoded(`the conflict in ${JSON.stringify(path)}`, () => decodePassage(bytes));
  }
}

function admitChange(history: History, id: Hash, bytes: Buffer): void {
  const { objects, graph } = history;
  const name = `change ${short(id)}`;
  const change = decoded(name, () => decodeIncomingChange(bytes));
  const parents = change.parents.map((parent) => {
    if (graph.find(parent)) return objects.change(parent);
    throw refused('missing-parent', `${name} has the parent ${short(parent)}, which is missing`);
  });
  const clocks = parents.map(({ clock }) => clock);
  checkChange(id, change, clocks);
  if (new Set(change.parents).size < parents.length) throw refused('bad-change', `${name} has one parent twice`);
  if (change.commit !== undefined && !/^[0-9a-f]{40}$/.test(change.commit)) {
    throw refused('bad-change', `${name} names no git commit`);
  }
  if (!objects.has('tree', change.tree)) throw refused('missing-object', `the tree of ${name} is missing`);

  const tree = decoded(`the tree of ${name}`, () => objects.tree(change.tree));
  const before = parents[0] ? objects.tree(parents[0].tree) : Tree.empty;
  const changed = tree.changedSince(before);
  for (const entry of changed) checkEntry(history, entry);
  if (changed.some(({ id, path }) => before.get(id)?.path !== path)) {
    const clash = [...foldersOf(tree.entries.map(({ path }) => path))].find((folder) => tree.at(folder));
    if (clash) throw refused('bad-change', `${name} has both a file and a folder at ${JSON.stringify(clash)}`);
  }
  const remoteRecords = new RemoteRecords(history);
  const needed = [...changed.flatMap(neededBlobs), ...blobsOfChange(change)];
  const missing = needed.find((blob) => !objects.has('blob', blob) && !remoteRecords.wasAbsent(blob));
  if (missing) throw refused('missing-object', `${name} needs the blob ${short(missing)}, which is missing`);
  history.index(objects.put('change', id, bytes, change.parents[0]), change);
}

/** Gives whether it is a change that is new. */
export function admitObject(history: History, { kind, hash, bytes, like }: RemoteObject): boolean {
  const isNewChange = kind === 'change' && !history.graph.find(hash);
  if (isNewChange) admitChange(history, hash, bytes);
  else history.objects.put(kind, hash, bytes, like);
  return isNewChange;
}

/** A stand-in may say less than the object that it replaces. It may not give the history another shape. */
export function checkStandIn(history: History, { kind, hash, bytes }: RemoteObject): void {
  const { objects } = history;
  const name = `the stand-in for ${kind} ${short(hash)}`;
  let shapes: [unknown, unknown];
  if (kind === 'change') {
    const shapeOf = (change: Change): unknown => {
      const { parents, tree, clock, author, time, log } = change;
      return [parents, tree, clock, author, time, log.map((entry) => [entry?.kind, entry?.doc]), blobsOfChange(change)];
    };
    shapes = [shapeOf(objects.change(hash)), shapeOf(decoded(name, () => decodeIncomingChange(bytes)))];
  } else if (kind === 'tree') {
    const tree = decoded(name, () => Tree.decode(bytes));
    const shapeOf = ({ entries }: Tree): unknown => new Map(entries.map((entry) => [entry.id, blobsOfEntry(entry)]));
    for (const entry of tree.entries) checkEntry(history, entry);
    shapes = [shapeOf(objects.tree(hash)), shapeOf(tree)];
  } else return;
  if (!sameValue(...shapes)) throw refused('bad-change', `${name} changes more than its text`);
}

function admitRecord(
  history: History,
  remoteRecords: RemoteRecords,
  record: Exclude<PackRecord, { data: Buffer }>,
): void {
  if (record.kind === 'absent') remoteRecords.markAbsent(record.hash);
  else if (record.kind === 'rewritten') remoteRecords.replace(record.commit, record.replacement);
  else if (history.graph.find(record.hash)) remoteRecords.link(record.hash, record.commit);
  else throw refused('missing-object', `a commit is said to show change ${short(record.hash)}, which is missing`);
}

/** Only the records of some kinds, which hold no object. */
export function admitRecords(history: History, pack: Pack, kinds: readonly PackRecord['kind'][]): void {
  const remoteRecords = new RemoteRecords(history);
  for (const record of pack.records()) {
    if (!('data' in record) && kinds.includes(record.kind)) admitRecord(history, remoteRecords, record);
  }
}

/** Gives the id of each change that is new, once it is staged. */
export function* admitPack(history: History, pack: Pack): Generator<Hash> {
  const { objects } = history;
  const remoteRecords = new RemoteRecords(history);
  for (const record of pack.records()) {
    if (!('data' in record)) {
      admitRecord(history, remoteRecords, record);
      continue;
    }
    const { kind, hash, base } = record;
    // Its base may be an original, of which the store has only the stand-in.
    if (!objects.erasures.isEmpty && objects.has(kind, hash)) continue;
    const find = (from: Hash): Buffer | undefined => (objects.has(kind, from) ? objects.read(kind, from) : undefined);
    if (admitObject(history, { kind, hash, bytes: pack.build(record, find, objects.erasures), like: base })) yield hash;
  }
}
