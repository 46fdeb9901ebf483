/** Paths inside a project, and the links that spell them. Both use `/`, on every system. */
import { posix } from 'node:path';
import { decoded } from './percent.js';

/** From one folder to a path, both from the project's root. The path may climb out of the project. */
export function relativePath(folder: string, path: string): string {
  const from = folder === '.' ? [] : folder.split('/');
  const to = path.split('/');
  let shared = 0;
  while (shared < from.length && shared < to.length - 1 && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/');
}

/** The characters of a path that would end or confuse a link, percent-encoded. */
export function escapePath(path: string): string {
  return path.replace(/[ \t%()<>#?"'\\]/g, (character) => {
    return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  });
}

/** The project paths that a link in `file` may mean, likeliest first: people type spaces, `%20` and backslashes. */
export function pathsMeant(file: string, destination: string): string[] {
  const bare = destination.trim().replace(/^<(.*)>$/, '$1');
  const untitled = bare.replace(/\s["'][^"']*["']$/, '').trimEnd();
  const spellings = [bare.replaceAll('\\', '/'), untitled.replace(/\\([ _*()[\]])/g, '$1').replaceAll('\\', '/')];
  const distinct = new Set<string>();
  for (const spelling of spellings) distinct.add(decoded(spelling)).add(spelling);
  const paths = [...distinct].map((spelling) =>
    posix.join(spelling.startsWith('/') ? '.' : posix.dirname(file), spelling).normalize('NFC'),
  );
  return [...new Set(paths)];
}

/** How an embed in `file` spells the way to `target`. */
export function linkTo(file: string, target: string): string {
  const path = escapePath(relativePath(posix.dirname(file), target));
  return path.startsWith('../') ? path : `./${path}`;
}
