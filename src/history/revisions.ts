/**
 * The texts that no attempt records: a document's notes, above and below its output, and files that are not Markdown.
 * Their revisions are found by comparing each change's tree with its parents', so any history has them.
 */
import { withId } from '../document/front-matter.js';
import { isMedia } from '../document/path-kinds.js';
import { fromHex, type Hash, hashOf, toHex } from '../hash.js';
import type { Cbor } from '../store/cbor.js';
import type { Change } from '../store/change.js';
import { damaged } from '../store/damage.js';
import { type Key, keyOf } from '../store/database.js';
import { type BlockName, type Entry, Tree, writtenId } from '../store/tree.js';
import { type Graph, INDEX_PREFIX, type Node } from './graph.js';
import type { IndexRecords } from './index-records.js';
import type { Row } from './log-index.js';

/** It sorts among attempts as one more entry of its change's log. */
export interface Revision extends Row {
  readonly doc: string;
  /** `blob` is the whole of a file that is not Markdown. */
  readonly block: BlockName;
  readonly blob: Hash;
  /** The blob is a mergeable with an open conflict. Words that were typed into one may be nowhere else. */
  readonly isConflict: boolean;
  /** Its change's message was typed by someone, and is not already the reason for an attempt at the same file. */
  readonly hasReason: boolean;
  readonly from?: Hash;
}

export const isRevision = (row: Row): row is Revision => 'block' in row;

export const REVISIONS_PREFIX: Key = `${INDEX_PREFIX}r`;

/** In the order of a file. */
const BLOCKS: readonly BlockName[] = ['head', 'blob', 'input'];
export const NOTES: readonly BlockName[] = ['head', 'input'];

/** Past any index in a log. */
const FIRST_INDEX = 2 ** 32;
const PAGE_ROWS = 16;

/** `from` is left out where it is the blob of the row before, and is null where there is none. */
type Stored = readonly [
  chain: number,
  step: number,
  stamp: number | bigint,
  blob: Uint8Array,
  isConflict: boolean,
  hasReason: boolean,
  from?: Uint8Array | null,
];
/** The count of full pages, and the rows after them. */
type Tail = readonly [pages: number, rows: readonly Stored[]];
type Slot = readonly [doc: string, block: number, chain: number, step: number];

const listPrefix = (block: BlockName): Key => `${REVISIONS_PREFIX}${block[0]}`;
const tailKey = (doc: string, block: BlockName): Key => keyOf(listPrefix(block), doc);
const pageKey = (doc: string, block: BlockName, page: number): Key =>
  keyOf(`${REVISIONS_PREFIX}p${block[0]}`, `${doc}\0${page}`);
const bucketKey = (id: string): Key => `${REVISIONS_PREFIX}n${id.slice(0, 4)}`;

let blank: ReadonlySet<Hash> | undefined;

export function revisionId(change: Hash, doc: string, block: BlockName): Hash {
  return hashOf(`${change} ${block} ${doc}`);
}

/** What stands for a block's text, conflict and all. A file's bytes have the markers in them. */
export function blobOfBlock(entry: Entry | undefined, block: BlockName): Hash | undefined {
  return (entry?.kind !== 'file' && entry?.conflict?.[block]) || entry?.[block];
}

/** Whether a block holds only what Grove put there. */
export function isUnwritten(entry: Entry, block: BlockName): boolean {
  const blob = blobOfBlock(entry, block);
  blank ??= new Set(['', '\n', '\n\n'].map(hashOf));
  if (blob === undefined || blank.has(blob)) return true;
  return block === 'head' && ['', '\n'].some((rest) => blob === hashOf(withId(rest, writtenId(entry))));
}

function revisedBlocks(entry: Entry, before: readonly Entry[]): BlockName[] {
  const isNew = (block: BlockName): boolean =>
    before.every((old) => blobOfBlock(old, block) !== blobOfBlock(entry, block));
  // Images are left out by name, so that no search has to read them to learn that they are not text.
  if (entry.kind === 'file') return isNew('blob') && !isMedia(entry.path) ? ['blob'] : [];
  if (entry.kind !== 'document') return [];
  return NOTES.filter((block) => isNew(block) && ![entry, ...before].every((one) => isUnwritten(one, block)));
}

/** Whether a change's message says more than Grove's own summary, such as `Add a.md; edit b.md, c.md`. */
function isExplained({ message, commit }: Change, tree: Tree, parents: readonly Tree[]): boolean {
  if (commit !== undefined) return message !== '';
  if (parents.length > 1) return false;
  const isPath = (path: string): boolean => [tree, ...parents].some((one) => one.at(path));
  return !message.split(/; (?=(?:move|edit|remove) )/).every((part) => {
    const [, named] = /^(?:add|move|edit|remove) (.+)$/is.exec(part) ?? [];
    if (named === undefined) return false;
    return (
      /^\d+ files$/.test(named) ||
      [[named], named.split(', '), named.split(' to ')].some((paths) => paths.every(isPath))
    );
  });
}

export class RevisionIndex {
  constructor(
    private readonly records: IndexRecords,
    private readonly graph: Graph,
  ) {}

  add(node: Node, change: Change, tree: Tree, parents: readonly Tree[]): void {
    let explained: boolean | undefined;
    for (const entry of tree.changedSince(parents[0] ?? Tree.empty)) {
      if (entry.kind !== 'file' && entry.kind !== 'document') continue;
      const before = parents.flatMap((parent) => parent.get(entry.id) ?? []);
      for (const block of revisedBlocks(entry, before)) {
        explained ??= isExplained(change, tree, parents);
        const hasReason = explained && !change.log.some((item) => item?.kind === 'attempt' && item.doc === entry.id);
        const [blob, isConflict] = [
          blobOfBlock(entry, block)!,
          entry.kind !== 'file' && Boolean(entry.conflict?.[block]),
        ];
        this.append(node, { doc: entry.id, block, blob, isConflict, hasReason, from: before[0]?.[block] });
      }
    }
  }

  private tail(doc: string, block: BlockName): Tail {
    return (this.records.getRecord(tailKey(doc, block)) as Tail | undefined) ?? [0, []];
  }

  private bucket(id: string): readonly Slot[] {
    return (this.records.getRecord(bucketKey(id)) as Slot[] | undefined) ?? [];
  }

  private append(
    { id, chain, step, stamp }: Node,
    { doc, block, blob, from, ...flags }: Omit<Revision, keyof Row>,
  ): void {
    const [pages, rows] = this.tail(doc, block);
    const own = [chain, step, stamp, fromHex(blob), flags.isConflict, flags.hasReason] as const;
    const last = rows.at(-1)?.[3];
    const row: Stored = from === (last && toHex(last)) ? own : [...own, from ? fromHex(from) : null];
    const isFull = rows.length === PAGE_ROWS;
    if (isFull) this.records.putRecord(pageKey(doc, block, pages), rows as Cbor);
    this.records.putRecord(tailKey(doc, block), (isFull ? [pages + 1, [row]] : [pages, [...rows, row]]) as Cbor);
    const key = revisionId(id, doc, block);
    this.records.putRecord(bucketKey(key), [...this.bucket(key), [doc, BLOCKS.indexOf(block), chain, step]]);
  }

  /** Every file, deleted ones too, that has a revision of a block. */
  files(block: BlockName): Promise<string[]> {
    return this.records.names(listPrefix(block));
  }

  /** In the order in which they arrived. */
  of(doc: string, block: BlockName): Revision[] {
    const [pages, tail] = this.tail(doc, block);
    const full = Array.from({ length: pages }, (_, page) => this.records.getRecord(pageKey(doc, block, page)));
    if (full.includes(undefined)) throw damaged('its index of revisions has a gap');
    const index = FIRST_INDEX + BLOCKS.indexOf(block);
    let previous: Hash | undefined;
    return [...(full as unknown as Stored[][]).flat(), ...tail].map(
      ([chain, step, stamp, bytes, isConflict, hasReason, start]) => {
        const [blob, from] = [toHex(bytes), start === undefined ? previous : start ? toHex(start) : undefined];
        previous = blob;
        return {
          chain,
          step,
          stamp: Number(stamp),
          index,
          kind: 'attempt',
          doc,
          block,
          blob,
          isConflict,
          hasReason,
          from,
        };
      },
    );
  }

  /** Those whose ids begin with four or more hex digits. */
  matching(prefix: string): Revision[] {
    return this.bucket(prefix)
      .filter(([doc, at, chain, step]) =>
        revisionId(this.graph.at({ chain, step }).id, doc, BLOCKS[at]!).startsWith(prefix),
      )
      .flatMap(([doc, at, chain, step]) =>
        this.of(doc, BLOCKS[at]!).filter((row) => row.chain === chain && row.step === step),
      );
  }
}
