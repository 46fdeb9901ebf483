/** What a build reads from a project, and how it points back at the writer's files. */
import type { Embed } from '../document/embed.js';
import { embedsIn, parse, USUAL_TAGS } from '../document/parse.js';
import { lineCounter } from '../document/tokens.js';

/** A Markdown file's stored texts, with embeds emptied. Without an output block, `head` is the whole file. */
export interface Source {
  path: string;
  head: string;
  output?: string;
  input: string;
  conflicted: boolean;
  fault?: { line: number; message: string };
}

/** One state of a project. Paths are from its root. */
export interface Library {
  source(path: string): Source | undefined;
  /** The target's path, or undefined when the embed is broken. */
  resolve(from: string, embed: Embed): string | undefined;
  /** Why `resolve` gave nothing: a sentence or two, with the next step. */
  whyBroken?(from: string, embed: Embed): string | undefined;
  /** Any file, for images. */
  bytes(path: string): Uint8Array | undefined;
  /** The file as the writer sees it. Without it, lines are counted as if embeds were empty and tags padded. */
  shown?(path: string): string | undefined;
}

export interface Warning {
  path: string;
  line?: number;
  message: string;
}

function shownText(library: Library, path: string): string {
  const { head = '', output, input = '' } = library.source(path) ?? {};
  const block = output === undefined ? '' : USUAL_TAGS.join(output.slice(0, -1));
  return library.shown?.(path) ?? head + block + input;
}

/** The line of each of a file's embeds. */
export function embedLines(library: Library, path: string): number[] {
  const { head, input } = parse(shownText(library, path));
  return embedsIn(head, input).map(({ line }) => line);
}

/** The first line of a file that holds `needle`. */
export function lineWith(library: Library, path: string, needle: string): number | undefined {
  const text = shownText(library, path);
  const offset = text.indexOf(needle);
  return offset < 0 ? undefined : lineCounter(text)(offset);
}

/** Notes something about the place in `path` that holds `needle`. */
export type Warn = (path: string, needle: string, message: string) => void;
