/** Keeps each link leading to the same heading while text moves between files. Pure. */
import { posix } from 'node:path';
import { plainText, slugger } from '../document/headings.js';
import { mapLinks, rebase, splitDestination } from '../document/links.js';
import { escapePath, linkTo, pathsMeant, relativePath } from '../document/paths.js';
import { decoded } from '../document/percent.js';
import { applyEdits } from '../markdown/edits.js';
import { rangeAt, structureOf } from '../markdown/structure.js';
import { firstWord, scanText, type Text } from '../publish/texts.js';
import { findWikiLinks, type WikiLink, type WikiNames, wikiLabel } from '../publish/wiki-links.js';
import { headingText, wikiPart } from '../publish/wiki-parts.js';

/** A stretch of text, with the file that had it and the file that has it now. */
export interface Run {
  readonly from: string;
  readonly to: string;
  readonly text: string;
}

interface Target {
  readonly path: string;
  /** '' for the top of the file. */
  readonly anchor: string;
  readonly heading?: string;
}

export class Redirects {
  /** By `path#anchor`, as a link spelled it before. */
  private readonly targets = new Map<string, Target>();
  private readonly runs: readonly (Run & { readonly scanned: Text })[];

  /** `runs` are in reading order. `gone` is a file whose links must lead to where its text went. */
  constructor(
    runs: readonly Run[],
    private readonly names: { readonly before: WikiNames; readonly after: WikiNames },
    private readonly gone?: string,
  ) {
    this.runs = runs.map((run) => ({ ...run, scanned: scanText(run.from, 'head', run.text) }));
    const sluggers = new Map<string, (heading: string) => string>();
    const slug = (file: string, heading: string): string =>
      (sluggers.get(file) ?? sluggers.set(file, slugger()).get(file)!)(heading);
    const note = (key: string, target: Target): unknown => this.targets.has(key) || this.targets.set(key, target);
    for (const { from, to, scanned } of this.runs) {
      for (const heading of scanned.structure.headings) {
        const written = headingText(scanned, heading);
        const target = { path: to, anchor: slug(`after ${to}`, written), heading: plainText(written) };
        note(`${from}#${slug(`before ${from}`, written)}`, target);
        if (from === gone && heading.start === firstWord(scanned, scanned)) note(`${from}#`, target);
      }
      if (from === gone) note(`${from}#`, { path: to, anchor: '' });
    }
  }

  /** Where a heading of a file is now. */
  target(path: string, anchor: string): Target | undefined {
    const home = path === this.gone ? { path: this.targets.get(`${path}#`)!.path, anchor } : undefined;
    return this.targets.get(`${path}#${anchor}`) ?? home;
  }

  /** Text that was in the file `from`, as it should read in `to`. */
  text(text: string, from: string, to: string): string {
    return this.wikiLinks(
      mapLinks(text, (destination) => this.destination(destination, from, to)),
      from,
      to,
    );
  }

  private destination(typed: string, from: string, to: string): string {
    const { path = '', suffix = typed } = typed.startsWith('#') ? {} : (splitDestination(typed) ?? { suffix: '' });
    const fragment = suffix.split('#')[1] ?? '';
    const files = path ? pathsMeant(from, path) : fragment ? [from] : [];
    const file = files.find((one) => this.target(one, decoded(fragment)));
    if (file === undefined) return posix.dirname(from) === posix.dirname(to) ? typed : rebase(typed, from, to);
    const target = this.target(file, decoded(fragment))!;
    const anchor = target.anchor === decoded(fragment) ? fragment : target.anchor;
    const hash = anchor && `#${anchor}`;
    if (from === to && target.path === file) return path + hash;
    if (target.path === to && hash) return hash;
    const way = escapePath(relativePath(posix.dirname(to), target.path));
    return (path.startsWith('./') ? linkTo(to, target.path) : way) + hash;
  }

  wikiLinks(text: string, from: string, to: string): string {
    const links = findWikiLinks(text);
    const tables = links.length > 0 ? structureOf(text).tables : [];
    const edits = links.flatMap((link) => {
      const written = this.wikiLink(link, from, to, rangeAt(tables, link.start) ? '\\|' : '|');
      return written === undefined ? [] : [{ ...link, text: written }];
    });
    return applyEdits(text, edits);
  }

  /** A link shows its file's name, so one that is given another gets a label with the words that it had. */
  private wikiLink(link: WikiLink, from: string, to: string, bar: string): string | undefined {
    const { before, after } = this.names;
    const file = before.resolve(from, link.name)?.path;
    if (file === undefined) return undefined;
    const hasPart = link.headings.length > 0 || link.block !== undefined;
    const holder = hasPart ? this.runs.find((run) => run.from === file && wikiPart(run.scanned, link)) : undefined;
    const top = !holder && file === this.gone ? this.target(file, '') : undefined;
    const path = holder?.to ?? top?.path ?? file;
    // This is what a split makes of a link within one file.
    const isInward = path === to && hasPart && link.label === wikiLabel({ ...link, name: '', label: undefined });
    if (after.resolve(to, link.name)?.path === path && !(isInward && from !== to)) return undefined;

    const headings = !hasPart && top?.heading ? [top.heading] : link.headings;
    const parts = [...headings, ...(link.block === undefined ? [] : [`^${link.block}`])];
    const name = path === to && parts.length > 0 ? '' : after.nameFor(to, path, link.name);
    const isLabelled = wikiLabel({ ...link, name, headings, label: undefined }) !== wikiLabel(link);
    const label = link.embed ? (link.label ?? link.size?.width) : isLabelled ? wikiLabel(link) : undefined;
    return `${link.embed ? '!' : ''}[[${[name, ...parts].join('#')}${label ? bar + label : ''}]]`;
  }
}

/** `./a.png` and `a.png` are one link. Each that `original` had gets its spelling from there, in turn. */
export function withSpellingsOf(original: string, text: string, path: string): string {
  const meaning = (typed: string): string => {
    const parts = splitDestination(typed);
    const file = parts && pathsMeant(path, parts.path)[0];
    return parts ? (file === path && parts.suffix ? '' : file) + decoded(parts.suffix) : decoded(typed);
  };
  const spellings = new Map<string, string[]>();
  mapLinks(original, (typed) => {
    spellings.set(meaning(typed), [...(spellings.get(meaning(typed)) ?? []), typed]);
    return typed;
  });
  return mapLinks(text, (typed) => spellings.get(meaning(typed))?.shift() ?? typed);
}
