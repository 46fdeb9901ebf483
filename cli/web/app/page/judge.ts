/** Gives the verdicts of one page, goes on to the next hunk, and can take each verdict back. */
import { act } from '../act.js';
import type { Input } from '../api.js';
import { Cell } from '../cell.js';
import { putCursor } from '../editor/views.js';
import { may } from '../me.js';
import { notify } from '../notices.js';
import { acceptOrWarn, type Objection } from '../parts/verdicts.js';
import { keyOf } from './mark-widgets.js';
import { type HunkId, hunksIn } from './marks.js';
import type { PageState } from './page-state.js';

/** How far back a verdict's change is looked for. */
const LATEST_CHANGES = 500;

interface Given {
  /** The hunk that was current. */
  readonly hunk: HunkId;
  /** The proposals that it fell on, each of which made one change. */
  readonly ids: string[];
}

/** For a rewording of a hunk that has no place in the text. */
async function keepInTray(path: string, text: string): Promise<void> {
  const isKept = await act('keep', { path, text });
  notify(`${isKept ? 'Kept in the tray' : 'This could not be put in the text'}: “${text}”`, !isKept);
}

export class Judge {
  /** A verdict that is given meanwhile would be on a hunk that is not yet shown, so it does nothing. */
  readonly isBusy = new Cell(false);
  /** Why the last accept was held back, and the way to go on with it. */
  readonly held = new Cell<{ readonly message: string; goOn(): unknown } | undefined>(undefined);
  private readonly given: Given[] = [];
  private readonly undone = new Set<string>();

  constructor(private readonly page: PageState) {
    page.hunk.listen(() => {
      this.held.value = undefined;
    });
  }

  get canUndo(): boolean {
    return this.given.length > 0 && may('undo');
  }

  /** With no numbers, it is the proposal that is accepted. */
  async accept(input: Input<'accept'>, then?: () => void): Promise<boolean> {
    const warn = ({ message, anyway }: Objection): void => {
      this.held.value = { message, goOn: () => this.accept(anyway, then) };
    };
    const isDone = await this.settle(async (ids) => (await acceptOrWarn(input, warn)) && ids.push(input.id));
    if (isDone) then?.();
    return isDone;
  }

  /**
   * Accepts a hunk and selects its words, so that the rewording is typed in the text itself. `takeTyped` gives what was
   * typed while the accept was under way, which goes in their place.
   */
  reword(hunk: HunkId, takeTyped: () => string): Promise<boolean> {
    const { view } = this.page.text;
    const placed = hunksIn(view.state).find((other) => keyOf(other) === keyOf(hunk));
    const { path } = this.page.marks.value.proposals.find(({ id }) => id === hunk.id) ?? this.page.text.root;
    return this.accept({ id: hunk.id, hunks: [hunk.n] }, () => {
      const typed = takeTyped();
      if (!placed) return void (typed.trim() && keepInTray(path, typed));
      const [text, words] = [view.state.doc.toString(), placed.after.trim()];
      // A linked edit above it has moved it.
      const [start] = [text.indexOf(words, placed.from), text.lastIndexOf(words, placed.from)]
        .filter((at) => at >= 0)
        .sort((a, b) => Math.abs(a - placed.from) - Math.abs(b - placed.from));
      const from = start ?? Math.min(placed.from, text.length);
      const to = start === undefined ? from : start + words.length;
      if (typed) view.dispatch({ changes: { from, to, insert: typed }, userEvent: 'input.type' });
      if (!this.page.hunk.value) return;
      this.page.pick(undefined);
      if (typed) putCursor(view, from + typed.length);
      else putCursor(view, from, to);
    });
  }

  reject(hunks: readonly HunkId[], why?: string): Promise<boolean> {
    return this.settle(async (ids) => {
      for (const [id, own] of Map.groupBy(hunks, (hunk) => hunk.id)) {
        const waiting = this.page.marks.value.proposals.find((proposal) => proposal.id === id)?.hunks.length ?? 0;
        const isOnAll = why !== undefined && own.length >= waiting;
        if (!(await act('reject', { id, why, hunks: isOnAll ? undefined : own.map(({ n }) => n) }))) return false;
        ids.push(id);
      }
      return true;
    });
  }

  /** Takes back the last verdict, whatever has been typed or saved since. */
  async undo(): Promise<void> {
    const last = this.given.at(-1);
    if (!last || this.isBusy.value) return;
    this.isBusy.value = true;
    const changes = await act('changes', { limit: LATEST_CHANGES });
    while (changes && last.ids.length > 0) {
      const verdict = new RegExp(`^(?:Accept|Reject) .*\\b${last.ids.at(-1)!.slice(0, 8)} in `);
      const change = changes.find(({ id, message }) => verdict.test(message) && !this.undone.has(id));
      if (change && !(await act('undo', { id: change.id }))) break;
      if (change) this.undone.add(change.id);
      last.ids.pop();
    }
    if (last.ids.length === 0) this.given.pop();
    await this.page.reading.now();
    if (this.page.hunk.value) this.page.pick(last.hunk);
    this.isBusy.value = false;
  }

  private async settle(verdict: (ids: string[]) => Promise<unknown>): Promise<boolean> {
    const { page } = this;
    const hunk = page.hunk.value;
    if (!hunk || this.isBusy.value) return false;
    this.isBusy.value = true;
    this.held.value = undefined;
    const [before, near] = [page.waiting(), new Set(page.versionsBeside(hunk).flat().map(keyOf))];
    const ids: string[] = [];
    const isDone = Boolean(await verdict(ids));
    if (ids.length > 0) {
      this.given.push({ hunk, ids });
      await page.reading.now();
    }
    if (isDone && page.hunk.value === hunk) {
      const waiting = new Set(page.waiting().map(keyOf));
      const at = before.findIndex((other) => keyOf(other) === keyOf(hunk));
      const inTurn = [...before.slice(at), ...before];
      // The other versions of the same words come before whatever is further on.
      const next = [...inTurn.filter((other) => near.has(keyOf(other))), ...inTurn].find((other) =>
        waiting.has(keyOf(other)),
      );
      page.pick(next ?? hunk);
    }
    this.isBusy.value = false;
    return isDone;
  }
}
