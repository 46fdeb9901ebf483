/** What two readings are compared by. It leaves out whatever a word processor changes just by saving a file. */
import { decoded } from '../../document/percent.js';
import type { Block, Content, Paragraph, Run } from '../read/content.js';
import { paragraphsIn } from '../read/content.js';
import type { WordFile } from '../read/package.js';
import { LINK, marksOf } from '../to-markdown/pieces.js';

/** One character, or one formula, image or note. */
export interface Letter {
  /** Equal for two that say the same, however they look. */
  readonly key: string;
  readonly content: Content;
  readonly marks: readonly string[];
  readonly run: Run;
  /** Which of its run's letters it is. */
  readonly index: number;
}

/** It starts the key of anything but a character. */
export const OBJECT = '\ufffc';

export const isSpace = ({ key }: Pick<Letter, 'key'>): boolean => key === ' ' || key === '\n' || key === '\t';

export const isNoteNumber = (run: Run): boolean =>
  run.look.standsFor === 'note' && run.kind === 'text' && /^\d+$/.test(run.text);

/** Programs differ in how they spell one address. */
export function plainMark(mark: string): string {
  if (!mark.startsWith(LINK)) return mark;
  const link = mark.slice(LINK.length);
  return LINK + decoded(URL.canParse(link) ? new URL(link).href : link).replace(/#$/, '');
}

export function shapeKey({ role, level, isQuoted, item }: Paragraph): string {
  return [role, level, Boolean(isQuoted), item?.depth, item?.number === undefined, item?.task].join();
}

function countShown(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0x20) count++;
  return count;
}

export class Alphabet {
  private readonly sharedPictures: ReadonlySet<number | undefined>;
  private readonly rewritesMaths: boolean;
  private readonly keys = new WeakMap<Block, string>();

  constructor(built: WordFile, returned: WordFile) {
    const sent = built.zip.checksums;
    this.sharedPictures = new Set([...returned.zip.checksums].filter((checksum) => sent.has(checksum)));
    this.rewritesMaths = returned.isFromLibreOffice;
  }

  /** Also the white space at its ends. */
  allOf({ runs, role }: Paragraph): Letter[] {
    const letters: Letter[] = [];
    for (const run of runs) {
      if (run.kind === 'point') continue;
      const marks = role === 'code' ? [] : marksOf(run.look).map(plainMark);
      let index = 0;
      if (run.kind !== 'text' || isNoteNumber(run))
        letters.push({ key: this.keyOfRun(run), content: run, marks, run, index });
      else
        for (const text of run.text)
          letters.push({ key: text, content: { kind: 'text', text }, marks, run, index: index++ });
    }
    return letters;
  }

  of(paragraph: Paragraph): Letter[] {
    const all = this.allOf(paragraph);
    const start = paragraph.role === 'code' ? 0 : all.findIndex((letter) => !isSpace(letter));
    return all.slice(start, all.findLastIndex((letter) => !isSpace(letter)) + 1);
  }

  /** Equal for blocks with the same words. */
  keyOf(block: Block): string {
    if (!this.keys.has(block)) this.keys.set(block, this.spell(block));
    return this.keys.get(block)!;
  }

  private spell(block: Block): string {
    if (block.kind === 'table')
      return `${OBJECT}${block.rows.map((row) => row.map(({ blocks }) => this.keyOfAll(blocks)).join('\x01')).join('\x02')}`;
    if (block.role === 'rule') return `${OBJECT}rule`;
    const key = block.runs.map((run) => this.keyOfRun(run)).join('');
    return block.role === 'code' ? key.trimEnd() : key.trim();
  }

  keyOfAll(blocks: readonly Block[]): string {
    return blocks.flatMap((block) => this.keyOf(block) || []).join('\n');
  }

  /** Equal for blocks that also look the same, and have the same notes. */
  signatureOf(blocks: readonly Block[]): string {
    const parts = [this.keyOfAll(blocks)];
    for (const paragraph of paragraphsIn(blocks)) {
      let [offset, last] = [0, ''];
      for (const run of paragraph.runs) {
        const shown = countShown(this.keyOfRun(run));
        if (shown === 0) continue;
        const marks = paragraph.role === 'code' ? '' : marksOf(run.look).map(plainMark).join();
        if (offset === 0) parts.push(shapeKey(paragraph));
        if (marks !== last) parts.push(`${offset} ${marks}`);
        if (run.kind === 'note') parts.push(this.signatureOf(run.blocks));
        [offset, last] = [offset + shown, marks];
      }
    }
    return parts.join('\x03');
  }

  private keyOfRun(run: Run): string {
    switch (run.kind) {
      case 'text':
        return isNoteNumber(run) ? `${OBJECT}note` : run.text;
      case 'point':
        return '';
      case 'note':
        return `${OBJECT}note`;
      case 'image':
        // Word packs pictures anew, so one whose bytes differ may well be the same.
        return `${OBJECT}image ${this.sharedPictures.has(run.checksum) ? run.checksum : ''} ${run.alt}${OBJECT}`;
      case 'maths':
        return `${OBJECT}maths ${this.rewritesMaths ? run.symbols : run.tex.replace(/[\s{}]/g, '')}${OBJECT}`;
    }
  }
}
