/** What a build reads from a project, and how it points back at the writer's files. */
import type { Embed } from '../document/embed.js';
import { USUAL_TAGS } from '../document/parse.js';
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
  /** The line of a file's nth embed, from 0, in the working file. */
  lineOf?(path: string, embedIndex: number): number | undefined;
  /** The file as the writer sees it. Without it, lines are counted as if embeds were empty and tags padded. */
  shown?(path: string): string | undefined;
}

export interface Warning {
  path: string;
  line?: number;
  message: string;
}

/** The first line of a file that holds `needle`. */
export function lineWith(library: Library, path: string, needle: string): number | undefined {
  const { head = '', output, input = '' } = library.source(path) ?? {};
  const block = output === undefined ? '' : USUAL_TAGS.join(output.slice(0, -1));
  const text = library.shown?.(path) ?? head + block + input;
  const offset = text.indexOf(needle);
  return offset < 0 ? undefined : lineCounter(text)(offset);
}

/** Notes something about the place in `path` that holds `needle`. */
export type Warn = (path: string, needle: string, message: string) => void;
