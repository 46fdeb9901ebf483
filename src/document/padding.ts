/** Separates the text between two tags from the blank lines around it. */

export interface Padded {
  readonly before: string;
  /** With no blank lines around it and no final newline. */
  readonly text: string;
  readonly after: string;
}

/** What Grove puts inside a new block. It survives formatters. */
export const PAD = '\n\n';

const isBlank = (character: string | undefined): boolean => character !== undefined && ' \t\n\r'.includes(character);

function split(inner: string, trimsTagLines: boolean): Padded {
  let start = 0;
  while (isBlank(inner[start])) start++;
  if (start === inner.length) return { before: inner, text: '', after: '' };
  let end = inner.length;
  while (isBlank(inner[end - 1])) end--;

  // Indentation and trailing spaces are Markdown, so they belong to the text unless they share a line with a tag.
  const lineStart = inner.lastIndexOf('\n', start);
  const lineEnd = inner.indexOf('\n', end);
  if (lineStart >= 0 || !trimsTagLines) start = lineStart + 1;
  if (lineEnd >= 0 || !trimsTagLines) end = lineEnd < 0 ? inner.length : lineEnd;
  while (inner[end - 1] === '\r') end--;
  return { before: inner.slice(0, start), text: inner.slice(start, end), after: inner.slice(end) };
}

export function unpad(inner: string): Padded {
  return split(inner, true);
}

export function toLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r+\n?/g, (run) => (run.endsWith('\n') ? '\n' : run)) : text;
}

/** An output as it is stored: LF, no blank lines around it, one final newline. An empty output is ''. */
export function outputText(text: string): string {
  const trimmed = split(toLineFeeds(text.toWellFormed()), false).text;
  return trimmed && `${trimmed}\n`;
}

/** Whether `text` comes back unchanged from between this padding. */
export function fits(text: string, before: string, after: string): boolean {
  if (text.includes('\n') && !(before + after).includes('\n')) return false;
  return unpad(before + text + after).text === text;
}
