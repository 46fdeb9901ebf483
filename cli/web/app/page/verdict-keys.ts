/** What each key does for the current hunk. */
import type { Waiting as Proposal } from '../../server/marks.js';
import { act } from '../act.js';
import { notify } from '../notices.js';
import type { Ask } from '../parts/ask.js';
import type { KeyedAction } from '../parts/keys.js';
import { forgetField } from '../storage.js';
import { keyOf } from './mark-widgets.js';
import type { HunkId } from './marks.js';
import type { PageState } from './page-state.js';

/** A field that takes the keys' place. */
export type Question = Pick<Parameters<typeof Ask>[0], 'name' | 'label' | 'verb' | 'initial' | 'onAnswer' | 'onType'>;

interface Subject {
  readonly page: PageState;
  readonly current: HunkId;
  readonly proposal: Proposal;
  readonly ask: (question: Question) => void;
  /** Closes that field, unless another has taken its place. */
  readonly dismiss: (question: Question) => void;
}

export const listed = (actions: (KeyedAction | false)[]): KeyedAction[] => actions.filter((action) => action !== false);

/** Keeping or pinning the phrase that is selected, or else as much of the hunk as the writer leaves in a field. */
function phraseActions({ page, current, proposal: { id, path, hunks }, ask }: Subject): KeyedAction[] {
  const keep = async (text: string): Promise<unknown> => {
    // Words that the writer has touched up are no longer the proposal's.
    const kept =
      (await act('keep', { path, id, text }, { onRefusal: () => true })) ?? (await act('keep', { path, text }));
    if (kept) notify(`Kept in the tray: “${text}”`);
    return kept;
  };
  const pin = async (text: string): Promise<unknown> => {
    const pinned = await act('pin', { path, text, phrase: true });
    if (pinned) notify(`Pinned: “${text}”`);
    return pinned;
  };
  const { phrase } = page;
  const hunk = hunks.find(({ n }) => n === current.n);
  const initial = (hunk?.after.trim() || hunk?.before.trim())?.replace(/\s+/g, ' ');
  const withWords = (verb: string, onAnswer: Question['onAnswer']) => (): unknown =>
    phrase
      ? onAnswer(phrase)
      : ask({
          name: `${verb} ${keyOf(current)}`,
          label: `The words to ${verb.toLowerCase()}`,
          verb,
          initial,
          onAnswer,
        });
  return [
    { key: 'k', name: phrase ? 'Keep phrase' : 'Keep…', run: withWords('Keep', keep) },
    { key: 'p', name: 'Pin phrase', isUnlisted: !phrase, run: withWords('Pin', pin) },
  ];
}

/** A field that is opened during a verdict is for the hunk that comes next, so it must not share this one's text. */
const fieldName = (purpose: string, { page, current }: Subject): string =>
  `${purpose} ${page.judge.isBusy.value ? 'after ' : ''}${keyOf(current)}`;

/** All the hunks of a hunk's proposal. */
function siblingsOf(page: PageState, hunk: HunkId): HunkId[] {
  const hunks = page.marks.value.proposals.find(({ id }) => id === hunk.id)?.hunks ?? [];
  return hunks.length > 0 ? hunks.map(({ n }) => ({ id: hunk.id, n })) : [hunk];
}

/** The keys are back as soon as the reason is sent, and the field only if it was not taken. */
function askWhy(subject: Subject, label: string, hunksFor: (current: HunkId) => readonly HunkId[]): void {
  const { page, ask, dismiss } = subject;
  const question: Question = {
    name: fieldName('why', subject),
    label,
    verb: 'Reject',
    async onAnswer(text) {
      const current = page.hunk.value;
      if (!current || page.judge.isBusy.value) return false;
      dismiss(question);
      const isTaken = await page.judge.reject(hunksFor(current), text);
      if (!isTaken) ask(question);
      return isTaken;
    },
  };
  ask(question);
}

/** A field takes the writer's first words, until the hunk is in the text. It stays if the accept fails. */
async function reword(subject: Subject): Promise<void> {
  const { page, ask, dismiss } = subject;
  const name = fieldName('wording', subject);
  let typed = '';
  const takeTyped = (): string => {
    forgetField(name);
    dismiss(question);
    return typed;
  };
  const accept = async (): Promise<boolean> => !!page.hunk.value && page.judge.reword(page.hunk.value, takeTyped);
  const question: Question = {
    name,
    label: 'Your wording',
    verb: 'Accept',
    onAnswer: accept,
    onType(text) {
      typed = text;
    },
  };
  ask(question);
  if (!page.judge.isBusy.value && !(await accept()) && !typed) dismiss(question);
}

export function verdictActions(subject: Subject): KeyedAction[] {
  const { page, current } = subject;
  const { judge } = page;
  const { id, n } = current;
  const own = siblingsOf(page, current);
  const versions = page.versionsBeside(current);
  const sayWhy = (): void => askWhy(subject, 'Why does this fail?', (hunk) => [hunk]);
  const ofAll = { look: 'quiet', group: 'of-all', isUnlisted: own.length < 2 } as const;
  return listed([
    { key: 'a', name: 'Accept', look: 'main', run: () => judge.accept({ id, hunks: n > 0 ? [n] : undefined }) },
    { key: 'r', name: 'Reject', run: n > 0 ? () => judge.reject([current]) : sayWhy },
    { key: 'w', name: 'Say why', run: sayWhy },
    n > 0 && { key: 'e', name: 'Edit', run: () => reword(subject) },
    ...phraseActions(subject),
    { key: 'A', name: `Accept all ${own.length}`, ...ofAll, run: () => judge.accept({ id }) },
    {
      key: 'W',
      name: `Reject all ${own.length}`,
      ...ofAll,
      run: () => askWhy(subject, 'Why does all of it fail?', (hunk) => siblingsOf(page, hunk)),
    },
    {
      key: 'x',
      name: 'Reject the rest',
      ...ofAll,
      isUnlisted: versions.length < 2,
      run: () => askWhy(subject, 'Why do the rest fail?', (hunk) => page.versionsBeside(hunk).flat()),
    },
  ]);
}

/** Up and down go through the versions of the same words, and a digit goes to one. */
export function versionKeys(page: PageState, current: HunkId): KeyedAction[] {
  const firsts = page.versionsBeside(current).map(([first]) => first!);
  const at = firsts.findIndex(({ id }) => id === current.id);
  const to = (key: string, index: number): KeyedAction => ({
    key,
    name: key,
    isUnlisted: true,
    run: () => page.pick(firsts.at(index % firsts.length)),
  });
  return [to('ArrowUp', at - 1), to('ArrowDown', at + 1), ...firsts.map((_, index) => to(`${index + 1}`, index))];
}
