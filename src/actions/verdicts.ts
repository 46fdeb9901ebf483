/** Proposing attempts, and judging them. */

import { sizeLimit, tooLarge } from '../absorb/reading.js';
import type { Proposal } from '../api/assist.js';
import type { Attempt } from '../api/history.js';
import { frontMatterEnd } from '../document/front-matter.js';
import { mergeWhole } from '../document/merge-head.js';
import { outputText, toLineFeeds } from '../document/padding.js';
import { parse } from '../document/parse.js';
import { GroveError } from '../errors.js';
import { Amendment } from '../history/amendment.js';
import { readBlock, withBlocks, withParsed } from '../history/blocks.js';
import { DocumentLog, type LoggedAttempt } from '../history/document-log.js';
import { reaches } from '../history/graph.js';
import { lastEditor } from '../history/merge.js';
import { mergeOutput } from '../history/merge-entry.js';
import { type AttemptEntry, entryId } from '../store/change.js';
import { type Hash, short } from '../store/hash.js';
import type { Entry } from '../store/tree.js';
import { endLine } from '../text/lines.js';
import { isSettled, type Passage, passageOf, provisional } from '../text/passage.js';
import { droppedPhrases } from '../view/pins.js';
import { withSources } from '../view/sources.js';
import type { Project } from '../workspace/project.js';
import type { Session } from '../workspace/session.js';
import { attemptInfo, findAttempt } from './attempt-info.js';
import { currentAttempt, namesAttempt } from './log.js';

export interface Offer {
  readonly text: string;
  readonly why?: string;
  readonly model?: string;
  readonly instruction?: string;
  readonly prompt?: string;
  readonly partial?: string;
  /** The output when the proposal was begun. By default, the output now. */
  readonly from?: Hash;
}

const given = (text: string | undefined): string | undefined => text?.trim() || undefined;

function required(text: string | undefined, what: string): string {
  const words = given(text);
  if (words) return words;
  throw new GroveError('usage', `${what} cannot be empty.`, { hint: 'A few words will do.' });
}

function textFor({ kind, path }: Entry, typed: string): string {
  const bare = typed.replace(/^\ufeff/, '');
  const text = kind === 'document' ? outputText(bare) : endLine(toLineFeeds(bare.toWellFormed()));
  if (Buffer.byteLength(text) <= sizeLimit(path)) return text;
  throw new GroveError('too-large', tooLarge(path).message);
}

/** Records proposals for one file as one change. The file need not be on the current branch any more. */
export function addProposals(session: Session, entry: Entry, offers: readonly Offer[]): Proposal[] {
  const amendment = new Amendment(session.head);
  const { objects } = amendment;
  const log = new DocumentLog(session.history, entry.id);
  // One prompt is much like the last, so it is stored as a delta against it.
  let like = offers.some(({ prompt }) => prompt) ? log.standing('attempt')[0]?.entry.prompt : undefined;
  const texts = offers.map(({ text }) => textFor(entry, text));
  offers.forEach(({ why, model, instruction, prompt, partial, from = entry.blob }, index) => {
    like = prompt === undefined ? like : objects.writeText(prompt, like);
    amendment.attempt(entry, {
      blob: objects.writeText(texts[index]!, from),
      from,
      proposed: true,
      origin: given(model) && 'model',
      model: given(model),
      reason: given(why),
      instruction: given(instruction),
      prompt: prompt === undefined ? undefined : like,
      partial,
    });
  });
  const what = offers.length === 1 ? 'an attempt' : `${offers.length} attempts`;
  const change = session.commit({ ...amendment.finish(), message: `Propose ${what} for ${entry.path}` });
  return texts.map((text, index) => ({
    ...attemptInfo(session.head, entryId(change, index)),
    dropped: droppedPhrases(session.head, entry, text),
  }));
}

export async function propose(project: Project, path: string, offer: Offer): Promise<Proposal> {
  required(offer.text, 'An attempt');
  return project.write((session) => addProposals(session, session.markdown(path), [offer])[0]!);
}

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
