/** From a place, as a writer names it, to a span of a stored block. */
import type { FoundPlace, Place, PlaceByOffsets } from '../api/places.js';
import { plainText } from '../document/headings.js';
import { toLineFeeds } from '../document/padding.js';
import { sectionRange } from '../embeds/section.js';
import { GroveError } from '../errors.js';
import type { Snapshot } from '../history/history.js';
import { headingsOf, sectionNamed, trimmed } from '../places/paragraphs.js';
import { inTwin, lineAt, shownSpan } from '../places/shown.js';
import type { Project } from '../project/project.js';
import type { Entry } from '../store/tree.js';
import { closure, embedsOf, targetOf, targetsOf } from '../view/embeds.js';
import { IgnoreRules } from '../workspace/ignore-rules.js';
import type { Session } from '../workspace/session.js';
import { type Located, wholeBlock, within, workingText } from './blocks.js';
import { readPlace } from './named.js';
import { paragraphOf, ShownFile } from './shown-file.js';

export type { Located } from './blocks.js';
export { isPassage } from './named.js';

/** The file's own text comes first, then the outputs that it shows, then its notes. */
function section({ root }: Project, snapshot: Snapshot, entry: Entry, heading: string): Located {
  const own = wholeBlock(snapshot, entry);
  const { path, kind } = own.entry;
  if (kind === 'file') throw new GroveError('no-such-place', 'Only Markdown has headings. Name a line.', { path });
  const parents = closure(entry, (one) => (one === entry || one.kind !== 'document' ? targetsOf(snapshot, one) : []));
  const sources = parents.slice(1).filter((source) => source.kind !== 'file');
  /** Of a source that is only embedded in parts, the rest is not in this file. */
  const isShown = (found: Located): boolean =>
    found.entry.id === entry.id ||
    parents.some((parent) =>
      embedsOf(snapshot, parent).some((embed) => {
        if (targetOf(snapshot.tree, parent.path, embed)?.id !== found.entry.id) return false;
        const part = embed.part === undefined ? found : sectionRange(found.text, embed.part);
        return part !== undefined && part.start <= found.start && found.start < part.end;
      }),
    );
  const embedded = sources.map((source) => wholeBlock(snapshot, source));
  const notes =
    kind === 'document' ? (['head', 'input'] as const).map((block) => wholeBlock(snapshot, entry, block)) : [];
  for (const blocks of [[own], embedded, notes]) {
    const sections = blocks.flatMap((block) => {
      const span = sectionNamed(block.text, heading);
      return span && isShown(within(block, span)) ? [within(block, span)] : [];
    });
    if (sections.length === 1) return sections[0]!;
    if (sections.length === 0) continue;
    const files = sections.map((one) => one.entry.path).join(' and ');
    throw new GroveError('ambiguous-place', `The heading "${heading}" stands in ${files}.`, {
      path,
      hint: 'Name one of those files.',
    });
  }
  // A model may read this message.
  const rules = new IgnoreRules(root);
  const known = [own, ...embedded]
    .filter((block) => !rules.freezes(block.entry.path))
    .flatMap(({ text }) => headingsOf(text).map((one) => `"${plainText(one.text)}"`));
  const hint =
    known.length === 0
      ? 'Name a line instead.'
      : `It has ${known.slice(0, 8).join(', ')}${known.length > 8 ? ' and more' : ''}.`;
  throw new GroveError('no-such-place', `There is no heading "${heading}".`, { path, hint });
}

function byOffsets(snapshot: Snapshot, entry: Entry, { start, end, shown }: PlaceByOffsets): Located {
  const output = wholeBlock(snapshot, entry);
  const text = shown ?? output.text;
  const fail = (message: string): never => {
    throw new GroveError('no-such-place', message, { path: entry.path });
  };
  if (![start, end].every(Number.isInteger) || start < 0 || end < start || end > text.length)
    fail(`Offsets ${start} to ${end} do not lie in a text of ${text.length} characters.`);
  if ([start, end].some((at) => at > 0 && text.codePointAt(at - 1)! > 0xffff))
    fail('An offset cuts a character in two.');
  if (shown !== undefined) {
    const plain = toLineFeeds(shown);
    const file = new ShownFile(snapshot, output.entry, plain);
    const span = { start: inTwin(shown, plain, start), end: inTwin(shown, plain, end) };
    return start === end ? file.paragraph(span.start) : file.span(span);
  }
  const found = within(output, start === end ? paragraphOf({ ...output, start }) : trimmed(text, { start, end }));
  return found.start < found.end ? found : fail('There are no words there.');
}

/** `snapshot` should hold the unsaved edits, as it does in `Project.write` and `Project.look`. */
export function locate(session: Session, place: Place, snapshot: Snapshot = session.head): Located {
  const { project } = session;
  const { file, address } = readPlace(project, place);
  const whole = wholeBlock(snapshot, session.entry(file, snapshot));
  const { entry } = whole;
  const working = (): ShownFile => new ShownFile(snapshot, entry, workingText(project, snapshot, entry));
  if (typeof place !== 'string')
    return 'passage' in place ? working().words(place.passage) : byOffsets(snapshot, entry, place);
  if (!address) return whole;
  return 'heading' in address
    ? section(project, snapshot, entry, address.heading)
    : working().lines(address.line, address.lastLine);
}

/** For what only an output has: attempts, proposals and blame. */
export function inOutput(located: Located): Located {
  if (located.block === 'blob') return located;
  throw new GroveError('in-notes', 'That passage is in the notes, not in the output.', {
    path: located.entry.path,
    hint: 'Name a passage between <output> and </output>, or inside an embed.',
  });
}

/** The line of its own working file on which a passage starts. */
export function lineOf(project: Project, snapshot: Snapshot, located: Located): number {
  const shown = workingText(project, snapshot, located.entry);
  return lineAt(shown, shownSpan(shown, located).start);
}

export function findPlace(project: Project, place: Place): Promise<FoundPlace> {
  return project.look((session, { snapshot }) => {
    const located = locate(session, place, snapshot);
    const { entry, block, text, start, end } = located;
    const kind = block !== 'blob' ? block : entry.kind === 'document' ? 'output' : 'text';
    return {
      path: entry.path,
      block: kind,
      start,
      end,
      text: text.slice(start, end),
      line: lineOf(project, snapshot, located),
    };
  });
}
