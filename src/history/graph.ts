/**
 * The graph of changes, indexed so that ancestry costs the same at any age.
 *
 * Each change extends a *chain* whose last change is its ancestor, or starts a new one. So the ancestors of a change
 * are a prefix of each chain, and a list of those lengths, its *reach*, answers every question about ancestry.
 * Chains are numbered by arrival, which differs between machines: nothing that is stored or shown may depend on them.
 */

import { fromHex, type Hash, short, toHex } from '../hash.js';
import { type Change, entryId } from '../store/change.js';
import { damaged } from '../store/damage.js';
import type { Key } from '../store/database.js';
import { compareText } from '../text/lines.js';
import type { IndexRecords } from './index-records.js';

export interface Place {
  readonly chain: number;
  /** From 1. */
  readonly step: number;
}

/** For each chain, how many of its changes are included. */
export type Reach = readonly number[];

export interface Node extends Place {
  readonly id: Hash;
  /** Its time, or where that is not after every parent's stamp, one more than the latest of those. */
  readonly stamp: number;
  /** Itself and its ancestors. */
  readonly reach: Reach;
}

/** A change, or with an index, one of its log entries. */
export interface Found {
  readonly id: Hash;
  readonly node: Node;
  readonly index?: number;
}

/** Every record under this prefix can be made again from the objects. */
export const INDEX_PREFIX: Key = 'x';

const CHAINS = `${INDEX_PREFIX}c`;
const nodeKey = ({ chain, step }: Place): Key => `${INDEX_PREFIX}n${chain}.${step}`;
const bucketKey = (id: string): Key => `${INDEX_PREFIX}i${id.slice(0, 4)}`;

type Slot = readonly [chain: number, step: number] | readonly [chain: number, step: number, index: number];

export function reaches(reach: Reach, { chain, step }: Place): boolean {
  return (reach[chain] ?? 0) >= step;
}

export function joinReaches(...all: readonly Reach[]): Reach {
  const joined: number[] = [];
  for (const reach of all) {
    reach.forEach((steps, chain) => {
      joined[chain] = Math.max(joined[chain] ?? 0, steps);
    });
  }
  return joined;
}

export const sizeOfReach = (reach: Reach): number => reach.reduce((sum, steps) => sum + steps, 0);

export function sharedReach(a: Reach, b: Reach): Reach {
  return a.map((steps, chain) => Math.min(steps, b[chain] ?? 0));
}

/** The one order of changes: parents first, and otherwise by time. It is the same on every machine. */
export function compareNodes(a: Node, b: Node): number {
  return a.stamp - b.stamp || compareText(a.id, b.id);
}

export class Graph {
  private readonly byPlace = new Map<Key, Node>();
  private readonly byId = new Map<Hash, Node>();
  private lengths?: Reach;

  constructor(private readonly records: IndexRecords) {}

  /** The reach of every change in the store. */
  get everything(): Reach {
    this.lengths ??= (this.records.getRecord(CHAINS) as Reach | undefined) ?? [];
    return this.lengths;
  }

  at(place: Place): Node {
    const known = this.byPlace.get(nodeKey(place));
    if (known) return known;
    const record = this.records.getRecord(nodeKey(place)) as [Uint8Array, number | bigint, Reach] | undefined;
    if (!record) throw damaged('its index of changes has a gap');
    const [id, stamp, reach] = record;
    return this.remember({ chain: place.chain, step: place.step, id: toHex(id), stamp: Number(stamp), reach });
  }

  private remember(node: Node): Node {
    this.byPlace.set(nodeKey(node), node);
    this.byId.set(node.id, node);
    return node;
  }

  find(id: Hash): Node | undefined {
    return this.byId.get(id) ?? this.matching(id).find(({ index }) => index === undefined)?.node;
  }

  node(id: Hash): Node {
    const node = this.find(id);
    if (!node) throw damaged(`change ${short(id)} is not in its index`);
    return node;
  }

  /** The changes and log entries whose ids begin with four or more hex digits. */
  matching(prefix: string): Found[] {
    return this.bucket(prefix)
      .map(([chain, step, index]): Found => {
        const node = this.at({ chain, step });
        return index === undefined ? { id: node.id, node } : { id: entryId(node.id, index), node, index };
      })
      .filter(({ id }) => id.startsWith(prefix));
  }

  private bucket(id: string): readonly Slot[] {
    return (this.records.getRecord(bucketKey(id)) as Slot[] | undefined) ?? [];
  }

  /** The change must be new, and its parents known. */
  add(id: Hash, change: Change): Node {
    const parents = change.parents.map((parent) => this.node(parent));
    const lengths = [...this.everything];
    const reach = [...joinReaches(...parents.map((parent) => parent.reach))];
    const isOpen = (chain: number): boolean => reach[chain] === lengths[chain];
    const chain = [...parents.map((parent) => parent.chain), ...lengths.keys()].find(isOpen) ?? lengths.length;
    const step = (lengths[chain] ?? 0) + 1;
    while (reach.length < chain) reach.push(0);
    reach[chain] = lengths[chain] = step;
    const stamp = Math.max(change.time, ...parents.map((parent) => parent.stamp + 1));

    this.lengths = lengths;
    this.records.putRecord(CHAINS, lengths);
    this.records.putRecord(nodeKey({ chain, step }), [fromHex(id), stamp, reach]);
    const file = (key: Hash, slot: Slot): void => this.records.putRecord(bucketKey(key), [...this.bucket(key), slot]);
    file(id, [chain, step]);
    for (const index of change.log.keys()) file(entryId(id, index), [chain, step, index]);
    return this.remember({ id, chain, step, stamp, reach });
  }

  reachOf(ids: Iterable<Hash>): Reach {
    return joinReaches(...Array.from(ids, (id) => this.node(id).reach));
  }

  /** A change counts as its own ancestor. */
  isAncestor(ancestor: Hash, of: Hash): boolean {
    return reaches(this.node(of).reach, this.node(ancestor));
  }

  /** The changes in `reach` but not in `floor`. Each costs nothing until it is asked for. */
  *newestFirst(reach: Reach, floor: Reach = []): Generator<Node> {
    const within = (place: Place): Node[] => (reaches(floor, place) ? [] : [this.at(place)]);
    const tips = reach.flatMap((step, chain) => within({ chain, step }));
    while (tips.length > 0) {
      const newest = tips.sort(compareNodes).pop()!;
      yield newest;
      tips.push(...within({ chain: newest.chain, step: newest.step - 1 }));
    }
  }

  /** The changes that lead to `want` and not to `have`, parents first. */
  between(have: Iterable<Hash>, want: Iterable<Hash>): Hash[] {
    return Array.from(this.newestFirst(this.reachOf(want), this.reachOf(have)), ({ id }) => id).reverse();
  }

  /** The changes of a reach that are no ancestor of another, oldest first. */
  tips(reach: Reach): Node[] {
    const ends = reach.flatMap((step, chain) => (step > 0 ? [this.at({ chain, step })] : []));
    return ends.filter((end) => !ends.some((other) => other !== end && reaches(other.reach, end))).sort(compareNodes);
  }

  /** The latest changes that two histories share. */
  bases(a: Reach, b: Reach): Node[] {
    return this.tips(sharedReach(a, b));
  }
}
