/** Pairs opening tags with their closers. */
import { type Pairs, pairsOf } from './pairs.js';
import { isTag, lineLead, opensBlock, type Range, type Tag, type TagName, type Token } from './tokens.js';

export interface Block extends Range {
  readonly name: TagName;
  readonly open: Range;
  readonly close: Range;
}

/** A tag that leaves the file's structure in doubt. */
export interface Fault {
  readonly offset: number;
  readonly message: string;
}

const HTML_OUTPUT = /<output\s+(?:for|form|name|id|class)\b/i;

class BlockFinder {
  private readonly tokens: Pairs;
  /** From each token, the next tag that no code or comment hides. */
  private readonly nextTag: Int32Array;
  /** From each token, the next fence or comment that never closes. */
  private readonly nextUnclosed: Int32Array;

  constructor(
    private readonly text: string,
    from: number,
  ) {
    this.tokens = pairsOf(text, from);
    const { list, partner } = this.tokens;
    this.nextTag = new Int32Array(list.length + 1).fill(list.length);
    this.nextUnclosed = new Int32Array(list.length + 1).fill(list.length);
    for (let index = list.length - 1; index >= 0; index--) {
      const after = Math.max(index, partner[index]!) + 1;
      this.nextTag[index] = isTag(list[index]!) ? index : this.nextTag[after]!;
      this.nextUnclosed[index] = opensBlock(list[index]!) && partner[index]! < 0 ? index : this.nextUnclosed[after]!;
    }
  }

  find(wanted: (name: TagName, afterOutput: boolean) => boolean): { blocks: Block[]; fault?: Fault } {
    const { list } = this.tokens;
    const blocks: Block[] = [];
    let afterOutput = false;
    let settled = 0;
    for (let index = this.nextTag[0]!; index < list.length; index = this.nextTag[index]!) {
      const tag = list[index++] as Tag;
      if (!wanted(tag.name, afterOutput)) continue;
      const fail = (message: string, at: Range = tag) => ({ blocks, fault: { offset: at.start, message } });
      if (tag.kind === 'close') {
        if (tag.name !== 'output' || !tag.alone) continue;
        if (this.isStray(tag, settled)) return fail('This </output> closes nothing. Remove it, or add <output>.');
        settled = tag.end;
        continue;
      }
      if (tag.name === 'output' && afterOutput)
        return fail('A second output block. Keep one, and make the other a note.');

      const close = this.closerOf(tag, index);
      if (!close) {
        const inner = list[this.nextTag[index]!] as Tag | undefined;
        return tag.name === 'output' && inner?.kind === 'open' && inner.name === 'embed' && this.closesLater(index)
          ? fail('An output cannot hold an embed. Move it below </output>.', inner)
          : fail(
              `This <${tag.name}> is never closed. Add ${tag.label ? `a line with ${tag.label}` : `</${tag.name}>`}.`,
            );
      }
      blocks.push({ name: tag.name, start: tag.start, end: close.end, open: tag, close });
      settled = close.end;
      afterOutput ||= tag.name === 'output';
      while (index < list.length && list[index]!.start < close.end) index++;
    }
    return { blocks };
  }

  /** A closer is no fault in indented code, or where it ends HTML's own `<output name="sum">`. */
  private isStray({ start }: Tag, since: number): boolean {
    return !/ {4}|\t/.test(lineLead(this.text, start, ' \t') ?? '') && !HTML_OUTPUT.test(this.text.slice(since, start));
  }

  private closesLater(from: number): boolean {
    return this.tokens.list.some((token, index) => index >= from && token.kind === 'close' && token.name === 'output');
  }

  private closerOf(open: Tag, from: number): Range | undefined {
    const { list, sealed } = this.tokens;
    if (this.text[open.end - 2] === '/') return { start: open.end, end: open.end };
    const seal = list[sealed.get(from - 1) ?? -1];
    if (open.label || (seal && open.name === 'attempts')) return seal;
    if (open.name === 'embed' && this.isBare(open, list[list[from]?.kind === 'blank' ? from + 1 : from])) {
      return list[this.nextTag[from]!];
    }
    const visible = this.visibleCloser(open, from);
    // An embed with an open fence would otherwise swallow the next embed, up to a fence in that one.
    const suspect = visible < 0 || (open.name === 'embed' && this.nextUnclosed[from]! < visible);
    const hidden = suspect ? this.hiddenCloser(open.name, from) : -1;
    return list[hidden >= 0 && (visible < 0 || hidden < visible) ? hidden : visible];
  }

  /** Whether an embed is closed with no text of its own, as a stored one is. It never reaches for a later closer. */
  private isBare(open: Tag, next: Token | undefined): boolean {
    return next?.kind === 'close' && next.name === 'embed' && /^…?$/.test(this.text.slice(open.end, next.start).trim());
  }

  /** Before the next opening tag: the first closer alone on its line, or failing that the first closer. */
  private visibleCloser(open: Tag, from: number): number {
    const { list } = this.tokens;
    let first = -1;
    for (let index = this.nextTag[from]!; index < list.length; index = this.nextTag[index + 1]!) {
      const tag = list[index] as Tag;
      if (tag.kind === 'open' && (tag.name !== 'attempts' || first >= 0 || open.name === 'attempts')) break;
      if (tag.kind === 'open' || tag.name !== open.name) continue;
      if (tag.alone) return index;
      if (first < 0) first = index;
    }
    return first;
  }

  /** The closer that a half-typed fence or comment hides: the first that is not part of a quoted pair. */
  private hiddenCloser(name: TagName, from: number): number {
    const { list } = this.tokens;
    let depth = 0;
    for (let index = from, visible = this.nextTag[from]!; index < list.length; index++) {
      const token = list[index]!;
      if (index === visible) {
        if (token.kind === 'open') break;
        visible = this.nextTag[index + 1]!;
      }
      if (!isTag(token) || token.name !== name) continue;
      const endsLine = token.end === this.text.length || this.text[token.end] === '\n';
      if (token.kind === 'open') depth++;
      else if (depth > 0) depth--;
      else if (token.alone || endsLine) return index;
    }
    return -1;
  }
}

/** Most prose has no angle bracket, and one character is found many times faster than a pattern. */
const mayHold = (text: string, tag: RegExp): boolean => text.includes('<') && tag.test(text);

/** The blocks of a whole file, from the end of its front matter up to the first fault. */
export function findBlocks(text: string, from: number): { blocks: Block[]; fault?: Fault } {
  if (!mayHold(text, /<\/?(?:output|embed)/i)) return { blocks: [] };
  return new BlockFinder(text, from).find((name, afterOutput) => name !== 'attempts' || afterOutput);
}

/** The embeds of one part of a file. */
export function findEmbedBlocks(text: string, from: number): Block[] {
  return mayHold(text, /<embed/i) ? new BlockFinder(text, from).find((name) => name === 'embed').blocks : [];
}
