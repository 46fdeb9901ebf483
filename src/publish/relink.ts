/** Respells every link so that it works from the built file, and notes the images. */
import { posix } from 'node:path';
import { mapLinks, rebase, splitDestination } from '../document/links.js';
import { pathsMeant } from '../document/paths.js';
import { Anchors } from './anchors.js';
import { imageType } from './image-types.js';
import type { Library, Warn } from './library.js';
import type { Piece } from './pieces.js';

export interface Relinked {
  readonly pieces: Piece[];
  /** From a destination, as the article spells it, to the image's path in the project. */
  readonly images: Map<string, string>;
}

/** `to` is the built file's path from `folder`, where the project lies. */
export function relink(pieces: readonly Piece[], library: Library, to: string, folder: string, warn: Warn): Relinked {
  const anchors = new Anchors(pieces);
  const images = new Map<string, string>();
  const built = posix.join(folder, to);

  const respell = (path: string, destination: string): string => {
    if (/^#./.test(destination)) return `#${anchors.of(path, destination.slice(1))}`;
    const fromRoot = /^\/[^/]/.test(destination);
    const parts = splitDestination(fromRoot ? destination.slice(1) : destination);
    if (!parts) return destination;
    const meant = pathsMeant(fromRoot ? '.' : path, parts.path).filter((target) => !target.startsWith('../'));
    const section = meant.find((target) => anchors.has(target));
    if (section) return `#${anchors.of(section, parts.suffix.split('#')[1] ?? '')}`;

    const from = posix.join(folder, path);
    const spelled = posix.dirname(from) === posix.dirname(built) ? destination : rebase(destination, from, built);
    if (!imageType(parts.path) || images.has(spelled)) return spelled;
    const image = meant.find((target) => library.bytes(target));
    if (image) images.set(spelled, image);
    else if (!fromRoot) warn(path, destination, `The image ${destination} is not in the project.`);
    return spelled;
  };

  const linked = pieces.map((piece) => mapLinks(piece.text, (destination) => respell(piece.path, destination)));
  const anchored = (text: string, id: string | undefined): string => {
    return id === undefined ? text : `<a id="${id}"></a>\n\n${text.replace(/^\n+/, '')}`;
  };
  return {
    pieces: pieces.map((piece, index) => ({ ...piece, text: anchored(linked[index]!, anchors.added.get(index)) })),
    images,
  };
}
