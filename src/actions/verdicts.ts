/** Judging attempts. */

import type { Attempt } from '../api/history.js';
import { frontMatterEnd } from '../document/front-matter.js';
import { mergeWhole } from '../document/merge-head.js';
import { outputText } from '../document/padding.js';
import { parse } from '../document/parse.js';
import { GroveError } from '../errors.js';
import { Amendment } from '../history/amendment.js';
import { readBlock, withBlocks, withParsed } from '../history/blocks.js';
import { DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import { reaches } from '../history/graph.js';
import { lastEditor } from '../history/merge.js';
import { mergeOutput } from '../history/merge-entry.js';
import type { AttemptEntry } from '../store/change.js';
import { type Hash, short } from '../store/hash.js';
import type { Entry } from '../store/tree.js';
import { isSettled, type Passage, passageOf, provisional } from '../text/passage.js';
import { droppedPhrases } from '../view/pins.js';
import { withSources } from '../view/sources.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';
import { attemptInfo, findAttempt } from './attempt-info.js';
import { currentAttempt, namesAttempt } from './log.js';
import { textFor } from './propose.js';
import { given, required } from './words.js';

function fileOf(session: Session, { id, entry }: LoggedAttempt): Entry {
  const found = session.head.tree.get(entry.doc);
  if (found && found.kind !== 'file') return found;
  throw new GroveError('not-found', 'The file is not on this branch.', {
    path: attemptInfo(session.head, id).path,
    hint: `Bring it back with \`grove restore\` and \`--at ${short(id)}\`.`,
  });
}

/** An attempt's text, as the file in its present shape can take it. */
function fitted(
  session: Session,
  entry: Entry,
  id: Hash,
  { blob, whole }: Pick<AttemptEntry, 'blob' | 'whole'>,
): string {
  const text = session.history.objects.text(blob);
  if (!whole === (entry.kind === 'document')) return text;
  const { output, fault, head } = parse(text);
  if (whole && !output && !fault && head.length === 1) return outputText(text.slice(frontMatterEnd(text)));
  const what = whole ? 'is a whole file, tags and all' : 'is an output, and the file has no output block now';
  throw new GroveError('wrong-shape', `Attempt ${short(id)} ${what}.`, {
    path: entry.path,
    hint: `Read it with \`grove show\`, or bring back the whole file with \`grove restore\` and \`--at ${short(id)}\`.`,
  });
}

function withText({ objects }: Amendment, entry: Entry, passage: Passage): Entry {
  if (entry.kind === 'document' || !isSettled(passage)) return withBlocks(objects, entry, { blob: passage });
  return withParsed(objects, entry, parse(provisional(passage)));
}

/** A waiting proposal keeps the edits that were made after it began. It replaces another proposal outright. */
function overEdits(session: Session, entry: Entry, attempt: LoggedAttempt, text: string): Passage {
  const { history, head, branch } = session;
  const { from, whole, model } = attempt.entry;
  const log = new DocumentLog(history, entry.id, head.reach);
  const sameShape = !whole === (entry.kind === 'document');
  if (!from || !sameShape || !reaches(head.reach, attempt.node) || !log.isPending(attempt)) return passageOf([text]);
  const chosen = log
    .standing('verdict')
    .find((verdict) => verdict.entry.verdict === 'accepted' && history.logs.compare(verdict.row, attempt.row) > 0);
  const base = (chosen && log.attempt(chosen.entry.attempt)?.entry.blob) ?? from;
  const versions = {
    base: passageOf([history.objects.text(base)]),
    left: readBlock(history.objects, entry, 'blob'),
    right: passageOf([text]),
  };
  if (base === entry.blob && isSettled(versions.left)) return versions.right;
  const right = { author: model ?? attempt.change.author, branch: short(attempt.id) };
  return (whole ? mergeWhole : mergeOutput)(versions, { left: { ...lastEditor(head, entry.id), branch }, right });
}

export function accept(
  project: Project,
  id: string,
  options: { why?: string; force?: boolean; text?: string },
): Promise<Attempt> {
  return project.write((session) => {
    const { head } = session;
    const attempt = findAttempt(head, id);
    const entry = fileOf(session, attempt);
    const amendment = new Amendment(head);
    const own = fitted(session, entry, attempt.id, attempt.entry);
    const text = options.text === undefined ? own : textFor(entry, options.text);
    const result = withText(amendment, entry, overEdits(session, entry, attempt, text));

    const dropped = result.blob === entry.blob ? [] : droppedPhrases(head, entry, amendment.objects.text(result.blob));
    if (dropped.length > 0 && !options.force) {
      const phrases = dropped.map((phrase) => JSON.stringify(phrase)).join(', ');
      throw new GroveError('pin-dropped', `Attempt ${short(attempt.id)} drops the pinned wording ${phrases}.`, {
        path: entry.path,
        hint: 'Accept it with --force, or retire the pin.',
      });
    }

    const reason = given(options.why);
    amendment.log.push({
      kind: 'verdict',
      doc: entry.id,
      attempt: attempt.id,
      verdict: 'accepted',
      reason,
      from: entry.blob,
    });
    const reworded = amendment.objects.writeText(text, attempt.entry.blob);
    if (text !== own) amendment.attempt(entry, { blob: reworded, from: attempt.entry.blob, origin: 'hand' });
    if (result.blob !== (text === own ? attempt.entry.blob : reworded) && result.blob !== entry.blob) {
      amendment.attempt(result, { from: entry.blob, origin: 'merge' });
    }
    amendment.put(withSources(head, result));
    session.commit({ ...amendment.finish(), message: `Accept ${short(attempt.id)} in ${entry.path}` });
    if (result.conflict?.blob) {
      const message = `${entry.path} was edited after this was proposed, and the two collide. Both are kept: see \`grove resolve\`.`;
      project.warn({ code: 'conflict', path: entry.path, message });
    }
    return attemptInfo(session.head, attempt.id);
  });
}

/** What the output was before its present text, passing over whatever has been rejected. */
function predecessor(session: Session, entry: Entry): string {
  const { history, head } = session;
  const everywhere = new DocumentLog(history, entry.id);
  const passed = new Set([entry.blob]);
  let wanted: Hash | undefined = entry.blob;
  for (const { attempt, since } of new DocumentLog(history, entry.id, head.reach).reigns()) {
    const { blob } = attempt.entry;
    if (wanted !== undefined && blob !== wanted) continue;
    if (!passed.has(blob) && everywhere.verdictOn(attempt.id) !== 'rejected') {
      return fitted(session, entry, attempt.id, attempt.entry);
    }
    passed.add(blob);
    wanted = since.entry.from;
  }
  return wanted && !passed.has(wanted) ? history.objects.text(wanted) : '';
}

export async function reject(project: Project, id: string, why: string): Promise<Attempt> {
  const reason = required(why, 'The reason');
  return project.write((session) => {
    const attempt = findAttempt(session.head, id);
    const { doc } = attempt.entry;
    const { status, path } = attemptInfo(session.head, attempt.id);
    const amendment = new Amendment(session.head);
    amendment.log.push({ kind: 'verdict', doc, attempt: attempt.id, verdict: 'rejected', reason });
    if (status === 'current') {
      const entry = fileOf(session, attempt);
      amendment.put(withText(amendment, entry, passageOf([predecessor(session, entry)])));
    }
    session.commit({ ...amendment.finish(), message: `Reject ${short(attempt.id)} in ${path}` });
    return attemptInfo(session.head, attempt.id);
  });
}

export async function note(project: Project, word: string, typed: string): Promise<Attempt> {
  const text = required(typed, 'A note');
  return project.write((session) => {
    const { head } = session;
    const { id, entry } = namesAttempt(session, word)
      ? findAttempt(head, word)
      : currentAttempt(head, session.markdown(word));
    const message = `Add a note to ${short(id)} in ${attemptInfo(head, id).path}`;
    session.commit({ tree: head.tree, log: [{ kind: 'note', doc: entry.doc, attempt: id, text }], message });
    return attemptInfo(session.head, id);
  });
}
