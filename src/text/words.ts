/** Scripts that put no space between words. Each character stands for one word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー`;
const LETTER = String.raw`(?:[A-Za-z]|(?![A-Za-z${UNSPACED}])[\p{L}\p{N}\p{M}])`;

/** The source of a pattern for one word, to be compiled with the `u` flag. */
const WORD = String.raw`[${UNSPACED}]\p{M}*|${LETTER}+(?:(?:['’_\-]|(?<=\d)[.,:](?=\d))${LETTER}+)*`;

// Unicode classes take milliseconds to compile, which a command that meets only ASCII need not spend.
const ASCII_WORD = String.raw`[A-Za-z\d]+(?:(?:['_\-]|(?<=\d)[.,:](?=\d))[A-Za-z\d]+)*`;
const NOT_ASCII = /[\u0080-\uffff]/;

/** Builds a pattern around that of a word. The result gives the cheapest form that is right for a text. */
export function wordPattern(build: (word: string) => string): (text: string) => RegExp {
  const ascii = new RegExp(build(ASCII_WORD), 'g');
  let unicode: RegExp | undefined;
  return (text) => {
    if (!NOT_ASCII.test(text)) return ascii;
    unicode ??= new RegExp(build(WORD), 'gu');
    return unicode;
  };
}

const words = wordPattern((word) => word);

/** The words of a text, without punctuation or markup. */
export function wordsOf(text: string): string[] {
  return text.match(words(text)) ?? [];
}

/** Counts words. A Chinese or Japanese character counts as one. */
export function countWords(text: string): number {
  return wordsOf(text).length;
}

/** Whether a word is one character of a script without spaces, and so says less than a word of English. */
export function isUnspaced(word: string): boolean {
  const code = word.codePointAt(0) ?? 0;
  return (code >= 0x2e80 && code <= 0x9fff) || (code >= 0xf900 && code <= 0xfaff) || code >= 0x20000;
}
