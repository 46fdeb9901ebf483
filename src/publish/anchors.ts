/** Where each file, and each of its headings, ends up in the article. */
import { posix } from 'node:path';
import { decoded } from '../document/paths.js';
import { findHeadings, slugger } from './headings.js';
import type { Piece } from './pieces.js';

interface Place {
  readonly slug: (heading: string) => string;
  /** From a heading's anchor in its own file to its anchor in the article. */
  readonly headings: Map<string, string>;
  /** The index of the file's first piece with any text. */
  readonly first: number;
  top?: string;
}

export class Anchors {
  private readonly places = new Map<string, Place>();
  private readonly slug = slugger();
  /** Anchors for files that are linked to and start with no heading, by the index of the piece that needs one. */
  readonly added = new Map<number, string>();

  constructor(pieces: readonly Piece[]) {
    // A root that starts with an embed starts where that embed does.
    let waiting: string[] = [];
    for (const [index, { path, text }] of pieces.entries()) {
      waiting.push(path);
      if (text.trim() === '') continue;
      const fresh = [...new Set(waiting)].filter((file) => !this.places.has(file));
      waiting = [];
      for (const file of fresh) this.places.set(file, { slug: slugger(), headings: new Map(), first: index });
      const place = this.places.get(path)!;
      const start = text.length - text.trimStart().length;
      for (const heading of findHeadings(text)) {
        const slug = this.slug(heading.text);
        place.headings.set(place.slug(heading.text), slug);
        if (heading.start <= start) for (const file of fresh) this.places.get(file)!.top = slug;
      }
    }
  }

  has(path: string): boolean {
    return this.places.has(path);
  }

  /** The anchor for `path#fragment`. A fragment that names no heading of that file is kept. */
  of(path: string, fragment: string): string {
    const place = this.places.get(path);
    if (!place) return fragment;
    if (fragment) return place.headings.get(decoded(fragment)) ?? fragment;
    if (place.top) return place.top;
    if (!this.added.has(place.first)) this.added.set(place.first, this.slug(posix.parse(path).name));
    return this.added.get(place.first)!;
  }
}
