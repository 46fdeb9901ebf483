/** Where each file, and each of its headings and marked blocks, ends up in the article. */
import { posix } from 'node:path';
import { withoutAttributes } from '../document/attributes.js';
import { slugger } from '../document/headings.js';
import { decoded } from '../document/percent.js';
import type { Heading } from '../markdown/structure.js';
import type { Piece } from './pieces.js';
import { inRange } from './ranges.js';
import { firstWord } from './texts.js';
import { type BlockMark, blockMarks, headingText, type WikiPart } from './wiki-parts.js';

interface Place {
  readonly slug: (heading: string) => string;
  /** From a heading's anchor in its own file to its anchor in the article. */
  readonly headings: Map<string, string>;
  /** The file's first piece with any text. */
  readonly first: Piece;
  top?: string;
}

/** Obsidian makes marks of six characters. A shorter one that nothing links to may be a power, as in `x ^2`. */
const SURE_MARK = 6;

export class Anchors {
  private readonly places = new Map<string, Place>();
  private readonly slug = slugger();
  private readonly headings = new Map<Heading, string>();
  private readonly marks = new Map<BlockMark, { readonly piece: Piece; anchor?: string }>();
  /** Anchors for files that are linked to and start with no heading. */
  private readonly added = new Map<Piece, string>();
  private hasHeadings = false;

  constructor(private readonly pieces: readonly Piece[]) {
    // A root that starts with an embed starts where that embed does.
    let waiting: string[] = [];
    for (const piece of pieces) {
      for (const mark of inRange(blockMarks(piece.text), piece))
        if (!this.marks.has(mark)) this.marks.set(mark, { piece });
      if (!this.places.has(piece.text.path)) waiting.push(piece.text.path);
      if (waiting.length === 0 || firstWord(piece.text, piece) === undefined) continue;
      for (const path of waiting) this.places.set(path, { slug: slugger(), headings: new Map(), first: piece });
      waiting = [];
    }
    if (pieces.some((piece) => piece.text.content.slice(piece.start, piece.end).includes('{#'))) this.nameHeadings();
  }

  has(path: string): boolean {
    return this.places.has(path);
  }

  /** The anchor for `path#fragment`. A fragment that names no heading of that file is kept. */
  of(path: string, fragment: string): string {
    const place = this.places.get(path);
    if (!place) return fragment;
    this.nameHeadings();
    if (fragment) return place.headings.get(decoded(fragment)) ?? fragment;
    if (place.top) return place.top;
    if (!this.added.has(place.first)) this.added.set(place.first, this.slug(posix.parse(path).name));
    return this.added.get(place.first)!;
  }

  /** Undefined if that heading or block is not in the article. */
  ofPart({ heading, mark }: WikiPart): string | undefined {
    this.nameHeadings();
    const marked = mark && this.marks.get(mark);
    if (!mark || !marked) return heading && this.headings.get(heading);
    marked.anchor ??= this.slug(mark.id);
    return marked.anchor;
  }

  /** Writes the anchors that were asked for, and hides the other marks, as Obsidian does. */
  write(): void {
    for (const [piece, id] of this.added) {
      const blank = /^\n*/.exec(piece.text.content.slice(piece.start, piece.end))![0].length;
      piece.edits.unshift({ start: piece.start, end: piece.start + blank, text: `<a id="${id}"></a>\n\n` });
    }
    for (const piece of this.pieces) {
      for (const mark of inRange(blockMarks(piece.text), piece)) {
        const first = this.marks.get(mark)!;
        const anchor = first.piece === piece ? first.anchor : undefined;
        if (!first.anchor && mark.id.length < SURE_MARK && piece.mark !== mark) continue;
        piece.edits.push({ start: mark.start, end: mark.end, text: anchor ? `<a id="${anchor}"></a>` : '' });
      }
    }
  }

  /** Most articles link to none of their headings, and need not name them. */
  private nameHeadings(): void {
    if (this.hasHeadings) return;
    this.hasHeadings = true;
    const tops = new Map<Piece, string>();
    for (const piece of this.pieces) {
      const { text } = piece;
      const place = this.places.get(text.path);
      for (const [index, heading] of inRange(text.structure.headings, piece).entries()) {
        const written = headingText(text, heading);
        const anchor = this.slug(written);
        place?.headings.set(place.slug(written), anchor);
        if (!this.headings.has(heading)) this.headings.set(heading, anchor);
        if (index === 0 && firstWord(text, piece) === heading.start) tops.set(piece, anchor);

        const id = withoutAttributes(written).attributes?.id;
        if (id === undefined || id === anchor) continue;
        const start = text.content.lastIndexOf(`#${id}`, heading.end) + 1;
        piece.edits.push({ start, end: start + id.length, text: anchor });
      }
    }
    for (const place of this.places.values()) place.top = tops.get(place.first);
  }
}
