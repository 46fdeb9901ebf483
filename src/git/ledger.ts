/** What the store remembers about git. All of it can be learned again from the remotes. */
import type { Branch } from '../history/branches.js';
import type { History } from '../history/history.js';
import { dictionary, flag, hash, record, text } from '../store/codec.js';
import type { Key } from '../store/database.js';
import { fromHex, type Hash, hashOf, toHex } from '../store/hash.js';
import type { Oid } from './objects/encoding.js';

/** A remote as it was when all that it had was last taken in. */
export interface Seen {
  /** Its git branches, the history branch among them. */
  readonly tips: ReadonlyMap<string, Oid>;
  /** The branches of its manifest. */
  readonly branches: ReadonlyMap<string, Branch>;
  /** The writer has been told what a push uploads. */
  readonly told?: true;
}

const seenCodec = record<Seen>(
  {
    tips: dictionary(text),
    branches: dictionary(record<Branch>({ head: hash, archived: flag }, ['head'])),
    told: flag,
  },
  ['tips', 'branches'],
);

const keyOf = (kind: 'change' | 'commit' | 'remote' | 'absent', hex: string): Key =>
  `g${{ change: 'c', commit: 'o', remote: 'r', absent: 'a' }[kind]}${fromHex(hex).toString('latin1')}`;

export class Ledger {
  constructor(private readonly history: History) {}

  private hex(key: Key): string | undefined {
    const bytes = this.history.database.getRecord(key) as Uint8Array | undefined;
    return bytes && toHex(bytes);
  }

  /** The change that a commit shows. Several commits may show one change. */
  changeOf(commit: Oid): Hash | undefined {
    const change = this.hex(keyOf('change', commit));
    return change && this.history.graph.find(change)?.id;
  }

  /** The commit that was last said to show a change. */
  commitOf(change: Hash): Oid | undefined {
    return this.hex(keyOf('commit', change)) ?? this.history.objects.change(change).commit;
  }

  link(change: Hash, commit: Oid): void {
    const { database } = this.history;
    if (this.changeOf(commit) !== change) database.putRecord(keyOf('change', commit), fromHex(change));
    if (this.commitOf(change) !== commit) database.putRecord(keyOf('commit', change), fromHex(commit));
  }

  seen(url: string): Seen {
    const found = this.history.database.getRecord(keyOf('remote', hashOf(url)));
    return found ? seenCodec.read(found) : { tips: new Map(), branches: new Map() };
  }

  see(url: string, seen: Seen): void {
    this.history.database.putRecord(keyOf('remote', hashOf(url)), seenCodec.write(seen));
  }

  /** Whether some remote went without a blob. Nothing is sent as a delta against it. */
  wasAbsent(blob: Hash): boolean {
    return this.history.database.get(keyOf('absent', blob)) !== undefined;
  }

  markAbsent(blob: Hash): void {
    this.history.database.putRecord(keyOf('absent', blob), true);
  }
}
