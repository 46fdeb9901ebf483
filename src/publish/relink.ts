/** Respells every link so that it works from the built file, turns wiki links into ordinary ones, and notes the images. */
import { posix } from 'node:path';
import { slugger } from '../document/headings.js';
import { rebase, splitDestination } from '../document/links.js';
import { escapePath, pathsMeant, relativePath } from '../document/paths.js';
import { decoded } from '../document/percent.js';
import { matchAt } from '../markdown/search.js';
import type { Link, Range } from '../markdown/structure.js';
import { Anchors } from './anchors.js';
import { imageType } from './image-types.js';
import { readPointer } from './lfs.js';
import type { Piece } from './pieces.js';
import { inRange } from './ranges.js';
import { escapeHtml } from './safe-html.js';
import type { Text, Texts } from './texts.js';
import type { Warnings } from './warnings.js';
import { readWikiLink, type WikiLink, wikiLabel } from './wiki-links.js';
import { headingText, wikiPart } from './wiki-parts.js';

/** The built file's path from `folder`, where the project lies. */
export interface Destination {
  readonly to: string;
  readonly folder: string;
}

type Warn = (message: string) => void;

const NEXT_LINE = /[ \t]*\n[ \t>]*[^\s>]/y;

/** How `file` spells the way to `path`. A colon in the first name would make a URL of it. */
function spell(file: string, path: string): string {
  return escapePath(relativePath(posix.dirname(file), path)).replace(/^(?=[^/]*:|[{$])/, './');
}

class Linker {
  /** From a destination, as the article spells it, to the image's path in the project. */
  readonly images = new Map<string, string>();
  private readonly kinds = new Map<string, 'image' | 'pointer' | 'missing'>();

  constructor(
    private readonly anchors: Anchors,
    private readonly texts: Texts,
    private readonly destination: Destination,
  ) {}

  link({ path }: Text, { destination, spaced, kind }: Link, warn: Warn): string {
    const spelled = this.respell(path, destination, kind === 'image', warn);
    // `[a](see the notes)` is more likely prose than a link.
    const isMeant = spaced && (kind === 'image' || spelled[0] === '#' || /\.[a-z\d]{1,8}(?:#|$)/i.test(spelled));
    if (!isMeant) return spaced ? destination : spelled;
    const escaped = spelled.replaceAll(' ', '%20');
    if (this.images.has(spelled)) this.images.set(escaped, this.images.get(spelled)!);
    return escaped;
  }

  /** A link that leads nowhere stays as typed, since `x[[1]]` and `[[TOC]]` are no links. So does a refused embed. */
  wikiLink(text: Text, link: WikiLink, isAboveText: boolean, warn: Warn): string {
    const written = text.content.slice(link.start, link.end);
    const target = this.texts.names.resolve(text.path, link.name);
    if (!target) warn(`${written} leads to no file in the project.`);
    if (!target || (link.embed && this.texts.source(target.path))) return written;
    const [other] = target.others;
    if (other)
      warn(`${written} is ambiguous: it is taken for ${target.path}, but could be ${other}. Give its folder too.`);

    if (!link.embed || !imageType(target.path))
      return `[${wikiLabel(link)}](${this.wikiAddress(text, link, target.path, warn)})`;
    const address = this.respell(text.path, spell(text.path, target.path), true, warn);
    if (!link.size) return `![${link.label ?? ''}](${address})`;
    const { width, height } = link.size;
    const size = `width="${width}"${height ? ` height="${height}"` : ''}`;
    const tag = `<img src="${escapeHtml(address)}" alt="${escapeHtml(link.label ?? '')}" ${size}>`;
    // A tag alone on its line would make HTML of the lines below it.
    return isAboveText ? `<span>${tag}</span>` : tag;
  }

  private wikiAddress(from: Text, link: WikiLink, path: string, warn: Warn): string {
    const whole = (): string => this.respell(from.path, spell(from.path, path), false, warn);
    if (link.headings.length === 0 && link.block === undefined) return whole();
    const source = this.texts.source(path);
    if (!source) return `${whole()}#${escapePath(link.headings.join('#'))}`;
    for (const block of ['output', 'head', 'input'] as const) {
      const text = this.texts.of(source, block);
      const part = wikiPart(text, link);
      if (!part) continue;
      const anchor = this.anchors.ofPart(part);
      if (anchor) return `#${anchor}`;
      if (this.anchors.has(path) || !part.heading || text !== this.texts.shownBy(source)) return whole();
      return `${whole()}#${slugger()(headingText(text, part.heading))}`;
    }
    warn(`${from.content.slice(link.start, link.end)} names a part that ${path} does not have.`);
    return whole();
  }

  private respell(path: string, destination: string, isShown: boolean, warn: Warn): string {
    const { anchors } = this;
    if (/^#./.test(destination)) return `#${anchors.of(path, destination.slice(1))}`;
    const fromRoot = /^\/[^/]/.test(destination);
    const parts = splitDestination(fromRoot ? destination.slice(1) : destination);
    if (!parts) return destination;
    const meant = pathsMeant(fromRoot ? '.' : path, parts.path).filter((target) => !target.startsWith('../'));
    const section = meant.find((target) => anchors.has(target));
    if (section) return `#${anchors.of(section, parts.suffix.split('#')[1] ?? '')}`;

    const { folder, to } = this.destination;
    const [from, built] = [posix.join(folder, path), posix.join(folder, to)];
    const spelled = posix.dirname(from) === posix.dirname(built) ? destination : rebase(destination, from, built);
    if (!imageType(parts.path)) return spelled;
    const image = meant.find((target) => this.kindOf(target) !== 'missing');
    if (image === undefined) {
      if (fromRoot) return spelled;
      const named =
        isShown && !parts.path.startsWith('.') ? this.texts.names.resolve(path, decoded(parts.path)) : undefined;
      if (named?.others.length !== 0 || this.kindOf(named.path) === 'missing') {
        warn(`The image ${destination} is not in the project.`);
        return spelled;
      }
      warn(`The image ${destination} is taken for ${named.path}, as Obsidian would take it.`);
      return this.respell(path, spell(path, named.path) + parts.suffix, false, warn);
    }
    if (this.kindOf(image) === 'image') this.images.set(spelled, image);
    else warn(`${image} is a Git LFS pointer, not the image. Install git-lfs, and run \`git lfs pull\`.`);
    return spelled;
  }

  private kindOf(path: string): 'image' | 'pointer' | 'missing' {
    if (!this.kinds.has(path)) {
      const bytes = this.texts.reader.bytes(path);
      this.kinds.set(path, !bytes ? 'missing' : readPointer(bytes) ? 'pointer' : 'image');
    }
    return this.kinds.get(path)!;
  }
}

/** How a link is written in the article, and what there is to say of it. */
interface Spelling {
  readonly text: string;
  readonly messages: readonly string[];
}

/** Returns the project's images that the article uses, by their spellings in it. */
export function relink(
  pieces: readonly Piece[],
  texts: Texts,
  destination: Destination,
  warnings: Warnings,
): Map<string, string> {
  const anchors = new Anchors(pieces);
  const linker = new Linker(anchors, texts, destination);
  // Working out a path is slow, and a long text repeats its links.
  const known = new Map<Text, Map<string, Spelling>>();
  for (const piece of pieces) {
    const { text, edits } = piece;
    const spellings = known.get(text) ?? new Map<string, Spelling>();
    known.set(text, spellings);
    const respell = ({ start, end }: Range, key: string, work: (warn: Warn) => string): void => {
      let spelling = spellings.get(key);
      if (!spelling) {
        const messages: string[] = [];
        spelling = { text: work((message) => messages.push(message)), messages };
        spellings.set(key, spelling);
      }
      for (const message of spelling.messages) warnings.at('links', text, start, message);
      if (spelling.text !== text.content.slice(start, end)) edits.push({ start, end, text: spelling.text });
    };
    for (const link of inRange(text.structure.links, piece)) {
      respell(link, `${link.kind} ${link.spaced} ${link.destination}`, (warn) => linker.link(text, link, warn));
    }
    for (const link of inRange(text.structure.wikiLinks, piece)) {
      const isAboveText = link.embed && matchAt(NEXT_LINE, text.content, link.end) !== null;
      const key = `${isAboveText} ${text.content.slice(link.start, link.end)}`;
      respell(link, key, (warn) => linker.wikiLink(text, readWikiLink(link), isAboveText, warn));
    }
  }
  anchors.write();
  return linker.images;
}
