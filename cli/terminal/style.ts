/**
 * Styles travel inside strings as Unicode noncharacters, and become escape codes only in `paint`, after every control
 * character has been made visible. So no text, whoever wrote it, can send a terminal an escape code of its own.
 */
import { inspect } from 'node:util';

const NAMES = [
  'bold',
  'dim',
  'italic',
  'underline',
  'strikethrough',
  'red',
  'green',
  'yellow',
  'cyan',
  'magenta',
  'blue',
] as const;

export type StyleName = (typeof NAMES)[number];
export type Style = (text: string) => string;

const FIRST_MARK = 0xfdd0;
/** Ends the innermost style. */
export const END = '\ufdef';
const MARKS = /[\ufdd0-\ufdef]/g;

export const style = Object.fromEntries(
  NAMES.map((name, at) => [name, (text: string) => text && String.fromCharCode(FIRST_MARK + at) + text + END]),
) as Readonly<Record<StyleName, Style>>;

export const unstyled = (text: string): string => text.replace(MARKS, '');

/** The styles still open at the end of a text, outermost first. */
export function openStyles(text: string): string {
  let open = '';
  for (const mark of text.match(MARKS) ?? []) open = mark === END ? open.slice(0, -1) : open + mark;
  return open;
}

/** Shows control characters as Unicode's pictures of them. Tabs and line feeds stay. */
export function visible(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, (control) => {
    const code = control.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : code === 0x7f ? '␡' : '\ufffd';
  });
}

/** For a name or a message that must not start a line of its own. */
export const oneLine = (text: string): string => text.trim().replace(/\s*\n\s*|\t/g, ' ');

const RESET = '\x1b[0m';

function codeOf(mark: string): string {
  const name = NAMES[mark.charCodeAt(0) - FIRST_MARK];
  return name ? `\x1b[${inspect.colors[name]![0]}m` : '';
}

/** What is really written. */
export function paint(text: string, colour: boolean): string {
  if (!colour) return unstyled(visible(text));
  const open: string[] = [];
  const painted = visible(text).replace(MARKS, (mark) => {
    if (mark !== END) return open[open.push(codeOf(mark)) - 1]!;
    open.pop();
    return RESET + open.join('');
  });
  return open.length > 0 ? painted + RESET : painted;
}
