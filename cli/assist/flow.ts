import { widthOf } from '../terminal/layout.js';

/** Wraps a text that arrives in pieces. A word is held back until it ends, since only then is its line known. */
export class Flow {
  /** Undefined before the first word. */
  private column?: number;
  private gap = '';
  private word = '';

  constructor(
    private readonly rail: string,
    private readonly width: number,
  ) {}

  /** Gives what can be shown now. */
  add(text: string): string {
    let shown = '';
    for (const character of text) {
      const isSpace = /[ \t\r\n]/.test(character);
      if (isSpace) shown += this.release();
      if (isSpace) this.gap += character === '\t' ? '    ' : character.replace('\r', '');
      else this.word += character;
      // A long address, or a script that is written without spaces.
      if (widthOf(this.word) >= this.width - 1) shown += this.release();
    }
    return shown;
  }

  /** Gives the rest, and ends the line. */
  end(): string {
    return this.release() + (this.column === undefined ? '' : '\n');
  }

  private release(): string {
    const { word, rail, column } = this;
    if (!word) return '';
    const lines = this.gap.split('\n');
    const space = lines.at(-1)!;
    const fits = column !== undefined && lines.length === 1 && column + widthOf(space + word) <= this.width;
    const indent = lines.length > 1 && widthOf(space + word) <= this.width ? space : '';
    this.column = fits ? column + widthOf(space + word) : widthOf(indent + word);
    this.gap = this.word = '';
    if (fits) return space + word;
    const breaks = column === undefined ? '' : `\n${`${rail}\n`.repeat(Math.max(0, lines.length - 2))}`;
    return `${breaks}${rail && `${rail} `}${indent}${word}`;
  }
}
