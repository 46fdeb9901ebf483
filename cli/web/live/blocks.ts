/** A document's two blocks as one text, for writing together: the output, a line break, the input. Pure. */
import { type ChangeDesc, ChangeSet, type ChangeSpec, Text } from '@codemirror/state';
import { edits } from '../app/editor/changes.js';

export const BLOCKS = ['output', 'input'] as const;
export type Block = (typeof BLOCKS)[number];
export type Blocks = Readonly<Record<Block, string>>;

export const blocksOf = ({ output = '', input }: { output?: string; input: string }): Blocks => ({ output, input });

export class Joined {
  /** Many pages that open at once are sent the same strings. */
  private parted: Blocks | undefined;

  /** `seam` is the offset of the line break between the blocks, which no change removes. */
  private constructor(
    readonly text: Text,
    readonly seam: number,
  ) {}

  static of({ output, input }: Blocks): Joined {
    return new Joined(Text.of(`${output}\n${input}`.split('\n')), output.length);
  }

  get blocks(): Blocks {
    this.parted ??= { output: this.text.sliceString(0, this.seam), input: this.text.sliceString(this.seam + 1) };
    return this.parted;
  }

  after(changes: ChangeSet): Joined {
    return new Joined(changes.apply(this.text), changes.mapPos(this.seam, 1));
  }

  keepsSeam(changes: ChangeDesc): boolean {
    let keeps = true;
    changes.iterChangedRanges((from, to) => {
      keeps &&= to <= this.seam || from > this.seam;
    });
    return keeps;
  }
}

/** Where a block starts in the joined text. */
export const startOf = (block: Block, { output }: Blocks): number => (block === 'output' ? 0 : output.length + 1);

const lengthOf = ({ output, input }: Blocks): number => output.length + 1 + input.length;

/** Changes to one block, as changes to the joined text. */
export function toJoined(block: Block, changes: ChangeSet, before: Blocks): ChangeSet {
  const start = startOf(block, before);
  const specs: ChangeSpec[] = [];
  changes.iterChanges(
    (from, to, _from, _to, insert) => specs.push({ from: start + from, to: start + to, insert }),
    true,
  );
  return ChangeSet.of(specs, lengthOf(before));
}

/** The reverse. */
export function toBlocks(changes: ChangeSet, before: Blocks): Record<Block, ChangeSet> {
  const specs: Record<Block, ChangeSpec[]> = { output: [], input: [] };
  changes.iterChanges((from, to, _from, _to, insert) => {
    const block = from <= before.output.length ? 'output' : 'input';
    const start = startOf(block, before);
    specs[block].push({ from: from - start, to: to - start, insert });
  }, true);
  return {
    output: ChangeSet.of(specs.output, before.output.length),
    input: ChangeSet.of(specs.input, before.input.length),
  };
}

/** From one joined text to another, by comparing their words. */
export function between(before: Blocks, after: Blocks): ChangeSet {
  const specs = BLOCKS.map((block) => edits(before[block], after[block], startOf(block, before)));
  return ChangeSet.of(specs, lengthOf(before));
}

/** All that some changes add, a paragraph for each place. It is what can be kept of them when their text is gone. */
export function addedBy(changes: ChangeSet): string {
  const added: string[] = [];
  changes.iterChanges((_from, _to, _start, _end, insert) => added.push(insert.toString().trim()));
  return added.filter(Boolean).join('\n\n');
}

export const withWords = (input: string, words: string): string =>
  `${`${input.trimEnd()}\n\n${words}`.replace(/^\n+/, '')}\n`;
