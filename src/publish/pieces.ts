/** Walks from a root through its embeds, and lists the text that a reader gets, in order. */
import { type Embed, holdsText } from '../document/embed.js';
import { frontMatterEnd } from '../document/front-matter.js';
import { type Part, partsOf } from '../document/parse.js';
import { GroveError } from '../errors.js';
import { embedLines, type Library, lineWith, type Source, type Warning } from './library.js';

export interface Piece {
  readonly path: string;
  readonly text: string;
  /** 0 for the root's own text, 1 for what it embeds, and so on. */
  readonly depth: number;
  /** Whether it is a whole output, and not the text between two embeds. */
  readonly whole: boolean;
}

// Files that embed each other twice over double the article at every step.
const MAX_CHARACTERS = 128 * 2 ** 20;
const MAX_PIECES = 200_000;
const MAX_DEPTH = 64;

function withoutFrontMatter(head: string): Part[] {
  const [first, ...rest] = partsOf(head) as [string, ...Part[]];
  return [first.slice(frontMatterEnd(head)), ...rest];
}

class Walk {
  readonly pieces: Piece[] = [];
  /** The files being built, outermost first. */
  private readonly open: string[] = [];
  private readonly lines = new Map<string, number[]>();
  private characters = 0;

  constructor(
    private readonly library: Library,
    /** Where faults go in a preview. Without it they are thrown. */
    private readonly excused: Warning[] | undefined,
  ) {}

  file(source: Source): void {
    this.check(source);
    if (source.fault) {
      this.add(source.path, source.head.slice(frontMatterEnd(source.head)), true);
    } else if (source.output !== undefined && this.open.length > 0) {
      this.add(source.path, source.output, true);
    } else {
      this.root(source);
    }
  }

  private root(source: Source): void {
    const [head, input] = [withoutFrontMatter(source.head), partsOf(source.input)];
    // With nothing to put together, what lies around an output is notes.
    const [above, below] = source.output !== undefined && head.length + input.length === 2 ? [[], []] : [head, input];
    let index = 0;
    const addAll = (parts: readonly Part[]): void => {
      for (const part of parts) {
        if (typeof part === 'string') this.add(source.path, part, false);
        else this.embed(source, part, index++);
      }
    };
    addAll(above);
    if (source.output !== undefined) this.add(source.path, source.output, true);
    addAll(below);
  }

  private embed(parent: Source, embed: Embed, index: number): void {
    const { library } = this;
    const target = library.resolve(parent.path, embed);
    const source = target === undefined ? undefined : library.source(target);
    const refuse = (what: string, hint?: string): void => {
      if (!this.lines.has(parent.path)) this.lines.set(parent.path, embedLines(library, parent.path));
      const line = this.lines.get(parent.path)![index];
      this.fail('broken-embed', parent.path, line, what, hint);
      this.add(parent.path, holdsText(embed) ? embed.body : '', true);
    };
    if (!source) {
      const why = library.whyBroken?.(parent.path, embed);
      refuse(why ?? `The embed of ${embed.src} leads to no document. Mend its path, or remove the embed.`);
    } else if (source.output === undefined && [...this.open, parent.path].includes(source.path)) {
      refuse(`${source.path} ends up embedding itself.`, 'Remove this embed, or give that file an output block.');
    } else if (this.open.length >= MAX_DEPTH) {
      refuse(`Roots are nested more than ${MAX_DEPTH} deep.`, 'Embed the sections more directly.');
    } else {
      this.open.push(parent.path);
      this.file(source);
      this.open.pop();
    }
  }

  private check({ path, conflicted, fault }: Source): void {
    if (conflicted) {
      const line = lineWith(this.library, path, '<'.repeat(7));
      this.fail('conflict', path, line, 'This file has a conflict.', 'Settle it with `grove resolve`, or edit it.');
    } else if (fault) {
      this.fail('broken-document', path, fault.line, fault.message);
    }
  }

  private fail(code: string, path: string, line: number | undefined, what: string, hint?: string): void {
    if (!this.excused) throw new GroveError(code, what, { path, line, hint });
    this.excused.push({ path, line, message: hint ? `${what} ${hint}` : what });
  }

  private add(path: string, text: string, whole: boolean): void {
    this.characters += text.length;
    if (this.pieces.push({ path, text, depth: this.open.length, whole }) <= MAX_PIECES) {
      if (this.characters <= MAX_CHARACTERS) return;
    }
    const what = `The article would be over ${MAX_CHARACTERS / 2 ** 20} MiB or ${MAX_PIECES} pieces.`;
    throw new GroveError('too-large', what, { path: this.open[0] ?? path, hint: 'Build it a part at a time.' });
  }
}

export function piecesOf(library: Library, root: Source, excused?: Warning[]): Piece[] {
  const walk = new Walk(library, excused);
  walk.file(root);
  return walk.pieces;
}
