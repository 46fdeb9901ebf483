/** A passage's past, as the library shows it. */
import type { Attempt, LogOptions, ShowOptions } from '../api/history.js';
import type { Place } from '../api/places.js';
import { AttemptList } from '../attempts/attempt-info.js';
import { promptOf } from '../attempts/saved.js';
import { GroveError } from '../errors.js';
import { reaches } from '../history/graph.js';
import type { Snapshot } from '../history/history.js';
import { hunksOfAttempt } from '../hunks/judged.js';
import { type Located, wholeBlock } from '../locate/blocks.js';
import { locate } from '../locate/locate.js';
import { readPlace } from '../locate/named.js';
import { type PassageEdit, PassagePast } from '../passages/past.js';
import { touches } from '../passages/spans.js';
import type { Versions } from '../passages/versions.js';
import { occurrences } from '../places/occurrences.js';
import { trimmed } from '../places/paragraphs.js';
import type { Project } from '../project/project.js';
import { carriedAway } from '../view/moves.js';
import type { Session } from '../workspace/session.js';
import { chosenAttempts, withTexts } from './list-attempts.js';

/** Of an attempt that was judged by hunk, only what was said of the hunks that touch the passage counts. */
function judgedHere(info: Attempt, { versions, attempt }: PassageEdit): Attempt {
  const { id, entry } = attempt;
  const log = versions.file.logOf(entry.doc);
  if (log.judgedHunks(id).size === 0 && !info.reasons.some(({ hunks }) => hunks)) return info;
  const isIn = (blob: string | undefined, start: number, end: number): boolean =>
    touches(versions.marked.get(blob ?? '')?.spans ?? [], { start, end });
  const numbers = hunksOfAttempt(log.history, attempt).flatMap(({ n, parts }) =>
    parts.some(({ from, to, start, end }) => isIn(entry.from, from, to) || isIn(entry.blob, start, end)) ? n : [],
  );
  if (numbers.length === 0) return info;
  const given = numbers.map((n) => log.verdictOnHunk(id, n));
  const isRejected = given.every((verdict) => verdict === 'rejected');
  const { verdicts: all = [], ...rest } = info;
  const verdicts = all.filter(({ n }) => numbers.includes(n));
  return {
    ...rest,
    status: isRejected ? 'rejected' : given.includes(undefined) ? info.status : 'superseded',
    reasons: info.reasons.filter(({ hunks }) => !hunks || hunks.some((n) => numbers.includes(n))),
    ...(verdicts.length > 0 && { verdicts }),
  };
}

/** Gives each edit as an attempt of its own file's log. */
function attemptsOf(head: Snapshot): (edit: PassageEdit) => Attempt {
  const lists = new Map<Versions, AttemptList>();
  return (edit) => {
    const { versions, attempt, before, after } = edit;
    const list = lists.get(versions) ?? lists.set(versions, new AttemptList(head, versions.file)).get(versions)!;
    return { ...judgedHere(list.info(attempt), edit), passage: after, passageBefore: before };
  };
}

/** A proposal that was made again after a split or a join is listed once, unless something was said of the first. */
function isRepeated({ versions, attempt }: PassageEdit): boolean {
  const { id, entry } = attempt;
  if (!entry.proposed) return false;
  const log = versions.file.logOf(entry.doc);
  const isBare = log.judgedHunks(id).size === 0 && log.remarksOn(attempt).every(({ by }) => by === attempt);
  return isBare && log.isRetracted(id) && carriedAway(log).some((one) => one.id === id);
}

/** Newest first. The current attempt is the one that gave the passage its wording, whatever the file has had since. */
function* passageAttempts(head: Snapshot, edits: readonly PassageEdit[]): Generator<Attempt> {
  const attemptOf = attemptsOf(head);
  const latest = edits.find(({ isAncestor }) => isAncestor);
  for (const edit of edits.filter((one) => !isRepeated(one))) {
    const attempt = attemptOf(edit);
    if (edit === latest && attempt.status !== 'rejected') yield { ...attempt, status: 'current' };
    else yield attempt.status === 'current' ? { ...attempt, status: 'superseded' } : attempt;
  }
}

export interface PassageLog {
  readonly located: Located;
  readonly attempts: Attempt[];
  /** False if `goesOn` cut it short. */
  readonly isComplete: boolean;
}

/** `snapshot` has the unsaved edits, in which the place is looked for. */
export function passageLog(
  session: Session,
  snapshot: Snapshot,
  place: Place,
  options: LogOptions,
  goesOn?: (steps: number) => boolean,
): PassageLog {
  const { head } = session;
  const located = locate(session, place, snapshot);
  const { all: edits, isComplete } = new PassagePast(session, snapshot, located, goesOn);
  const files = new Map(edits.map(({ attempt, versions }) => [attempt.id, versions.file]));
  const chosen = chosenAttempts(passageAttempts(head, edits), options);
  return {
    located,
    isComplete,
    attempts: chosen.map((attempt) => withTexts(files.get(attempt.id)!, attempt, options)),
  };
}

/** What was done in other files to the text that a split or a join brought to this one. Newest first. */
export function movedAttempts(session: Session, { file, log }: AttemptList): Attempt[] {
  const { head, history } = session;
  const edits = log.standing('move').flatMap(({ entry: { source, whole }, change, node }) => {
    const then = history.snapshot(whole ? change.parents[0] : node.id);
    const entry = then.tree.get(whole ? source : file.doc);
    if (!entry || !history.objects.has('blob', entry.blob)) return [];
    const block = wholeBlock(then, entry);
    const { all } = new PassagePast(session, then, { ...block, ...trimmed(block.text, block) });
    return all.filter((edit) => !file.docs.includes(edit.versions.doc) && !isRepeated(edit));
  });
  const once = [...new Map(edits.map((edit) => [edit.attempt.id, edit])).values()];
  return once.sort((a, b) => history.logs.compare(b.attempt.row, a.attempt.row)).map(attemptsOf(head));
}

/** Words or a heading that a file no longer has may still name a passage of its past. */
function textThen(session: Session, place: Place, then: Snapshot): string | undefined {
  const { file, address } = readPlace(session.project, place);
  const entry = then.tree.at(session.project.pathOf(file));
  if (!entry) return undefined;
  if (typeof place === 'string') {
    const located = address && 'heading' in address ? locate(session, place, then) : undefined;
    return located?.text.slice(located.start, located.end);
  }
  const { text } = wholeBlock(then, entry);
  const [span, ...others] = 'passage' in place ? occurrences(text, place.passage) : [];
  return span && others.length === 0 ? text.slice(span.start, span.end) : undefined;
}

export function showPassage(project: Project, place: Place, { at, prompt, notes }: ShowOptions): Promise<string> {
  if (notes) throw new GroveError('usage', 'Ask for the notes or for a passage, not both.');
  return project.look((session, { snapshot }) => {
    const { head } = session;
    const then = at === undefined ? head : session.at(at);
    let located: Located;
    try {
      located = locate(session, place, snapshot);
    } catch (error) {
      const text = at === undefined || prompt ? undefined : textThen(session, place, then);
      if (text === undefined) throw error;
      return text;
    }
    const { entry, block, text, start, end } = located;
    const isUnchanged = then.tree.get(entry.id)?.[block] === entry[block];
    if (isUnchanged && !prompt) return text.slice(start, end);

    const past = new PassagePast(session, snapshot, located);
    const written = past.textAt(then);
    if (written && !prompt) return written;
    const maker = written && past.all.find((edit) => edit.isAncestor && reaches(then.reach, edit.attempt.node));
    if (maker) return promptOf(session, maker.attempt);
    if (at === undefined && !prompt) return text.slice(start, end);
    const message = at === undefined ? 'That passage is not saved yet.' : `That passage was not there at ${at}.`;
    throw new GroveError('not-found', message, {
      path: entry.path,
      hint: 'Give `grove log` the same place to see its past.',
    });
  });
}
