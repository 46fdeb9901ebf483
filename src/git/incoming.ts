/** Checks packs and stages what they hold. One throw drops the whole visit, so nothing is kept until all has passed. */
import { decodePassage } from '../history/blocks.js';
import { checkChange, checkPath } from '../history/checks.js';
import type { History } from '../history/history.js';
import { foldersOf } from '../history/twins.js';
import { blobsOfChange, decodeChange } from '../store/change.js';
import { type Hash, short } from '../store/hash.js';
import { blobsOfEntry, type Entry, sameValue, Tree } from '../store/tree.js';
import { Ledger } from './ledger.js';
import type { ObjectRecord, Pack } from './pack.js';
import { refused } from './refusal.js';

function decoded<T>(what: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw refused('bad-change', `${what} is malformed (${(error as Error).message})`);
  }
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
  const change = decoded(name, () => decodeChange(bytes));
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
  const changed = tree.entries.filter((entry) => !sameValue(entry, before.get(entry.id)));
  for (const entry of changed) checkEntry(history, entry);
  if (changed.some(({ id, path }) => before.get(id)?.path !== path)) {
    const clash = [...foldersOf(tree.entries.map(({ path }) => path))].find((folder) => tree.at(folder));
    if (clash) throw refused('bad-change', `${name} has both a file and a folder at ${JSON.stringify(clash)}`);
  }
  const ledger = new Ledger(history);
  const needed = [...changed.flatMap(blobsOfEntry), ...blobsOfChange(change)];
  const missing = needed.find((blob) => !objects.has('blob', blob) && !ledger.wasAbsent(blob));
  if (missing) throw refused('missing-object', `${name} needs the blob ${short(missing)}, which is missing`);
  history.receive(bytes);
}

function admitObject(history: History, pack: Pack, record: ObjectRecord): boolean {
  const { objects, graph } = history;
  const { kind, hash, base } = record;
  const bytes = pack.build(record, (from) => (objects.has(kind, from) ? objects.read(kind, from) : undefined));
  const isNewChange = kind === 'change' && !graph.find(hash);
  if (isNewChange) admitChange(history, hash, bytes);
  else objects.write(kind, bytes, base);
  return isNewChange;
}

/** `onChange` hears of each change that is new. */
export function admitPack(history: History, pack: Pack, onChange: () => void): void {
  const ledger = new Ledger(history);
  for (const record of pack.records()) {
    if (record.kind === 'absent') {
      ledger.markAbsent(record.hash);
    } else if (record.kind !== 'commit') {
      if (admitObject(history, pack, record)) onChange();
    } else if (history.graph.find(record.hash)) {
      ledger.link(record.hash, record.commit);
    } else {
      throw refused('missing-object', `a commit is said to show change ${short(record.hash)}, which is missing`);
    }
  }
}
