/** All that the page for one article holds. It outlives a change of view. */
import { Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { RepeatedWork } from '../../../../src/repeated-work.js';
import type { Marks } from '../../server/marks.js';
import { call, type Refusal } from '../api.js';
import { Cell } from '../cell.js';
import { erasures } from '../connection.js';
import { embedLinks } from '../editor/embeds.js';
import type { Typing } from '../editor/typing.js';
import { typingOf } from '../editor/unsent-texts.js';
import { cursors, shownIn } from '../live/cursors.js';
import { chosen, chosenIn, mark, scopesIn } from './chosen.js';
import { flags } from './flags.js';
import { Judge } from './judge.js';
import { keyOf } from './mark-widgets.js';
import { groupsIn, type HunkId, hunksIn, marks, showHunk } from './marks.js';
import { placeMarks } from './place-marks.js';
import { type Part, RunningText } from './running-text.js';
import { wanted } from './wanted.js';

/** What is open for the chosen passage. `menu` is the row of buttons, with the keyboard's focus. */
export type Tool = 'menu' | 'draft' | 'history' | 'comment' | 'split';

export class PageState {
  readonly text: RunningText;
  readonly failure = new Cell<Refusal | undefined>(undefined);
  readonly marks = new Cell<Marks>({ proposals: [], comments: [] });
  readonly tool = new Cell<Tool | undefined>(undefined);
  /** What was last asked for, to show in the prompt. */
  readonly instruction = new Cell('');
  /** The hunk that a verdict would fall on. */
  readonly hunk = new Cell<HunkId | undefined>(undefined);
  /** The words that the mouse selected in its proposal. */
  phrase: string | undefined;
  /** The document that the cursor is in. */
  readonly source = new Cell<Typing | undefined>(undefined);
  /** Takes in whatever has changed. */
  readonly reading = new RepeatedWork(() => this.read());
  readonly judge: Judge = new Judge(this);
  scrollTop = 0;
  private readonly sources = new Map<string, Typing>();
  private lastRead: { readonly at: string; readonly erasures: number } | undefined;

  constructor(path: string) {
    const keys = keymap.of([
      { key: 'Mod-Enter', run: () => this.open('menu') },
      { key: 'F8', run: () => this.step(1), shift: () => this.step(-1) },
    ]);
    const onPick = (hunk: HunkId, phrase?: string): void => this.pick(hunk, phrase);
    const leaving = EditorView.domEventHandlers({
      mousedown: ({ target }) => void ((target as Element).closest('.versions, .hunk') || this.leave()),
      beforeinput: () => this.leave(),
    });
    const extensions = [
      Prec.high([keys, leaving]),
      chosen,
      flags,
      marks(onPick),
      embedLinks(path),
      cursors(() => shownIn(this.text)),
    ];
    this.text = new RunningText(typingOf(path), (file) => this.sources.get(file), extensions);
    this.text.updates.listen(() => {
      this.source.value = this.here?.source;
    });
  }

  get here(): Part | undefined {
    const { parts, view } = this.text;
    return parts.value.length > 0 ? this.text.partAt(view.state.selection.main.from).part : undefined;
  }

  /** The passage is chosen when the first tool opens, and let go when the last one closes. */
  open(tool: Tool | undefined): true {
    const { view } = this.text;
    if (!this.here) return true;
    mark(view, tool && chosenIn(view));
    this.tool.value = tool;
    if (tool) this.pick(undefined);
    return true;
  }

  /** Opens a draft of all of the section that the cursor is in. */
  draftAll(): void {
    this.open('draft');
    if (this.here) mark(this.text.view, scopesIn(this.text).at(-1));
  }

  /** Picking the current hunk again gives the keyboard back to the verdicts. */
  pick(hunk: HunkId | undefined, phrase?: string): void {
    if (hunk && this.tool.value) this.open(undefined);
    this.phrase = phrase || undefined;
    this.hunk.value = hunk && { id: hunk.id, n: hunk.n };
    showHunk(this.text.view, hunk);
  }

  shows(path: string): boolean {
    return this.sources.has(path);
  }

  /** The hunks in the text, and then those of its documents that have no place in it. A proposal with none has `n` 0. */
  waiting(): HunkId[] {
    const placed = hunksIn(this.text.view.state);
    const keys = new Set(placed.map(keyOf));
    const all = this.marks.value.proposals
      .filter(({ path }) => this.shows(path))
      .flatMap(({ id, hunks }) => (hunks.length > 0 ? hunks.map(({ n }) => ({ id, n })) : { id, n: 0 }));
    return [...placed, ...all.filter((hunk) => !keys.has(keyOf(hunk)))];
  }

  /** Goes to the first hunk of some proposals that were just made, unless the writer has gone on with something else. */
  async review(ids: readonly string[], mayInterrupt: () => boolean): Promise<void> {
    await this.reading.now();
    const first = this.waiting().find(({ id }) => ids.includes(id));
    if (first && mayInterrupt() && !this.tool.value && !this.hunk.value) this.pick(first);
  }

  /** To the next hunk or the one before, from the current one or from the cursor. False if there is none at all. */
  step(by: 1 | -1): boolean {
    const { state } = this.text.view;
    const all = this.waiting();
    const now = all.findIndex((hunk) => this.hunk.value && keyOf(hunk) === keyOf(this.hunk.value));
    const ahead = hunksIn(state).findIndex(({ to }) => to >= state.selection.main.from);
    const next = now >= 0 ? now + by : by > 0 ? Math.max(ahead, 0) : (ahead < 0 ? all.length : ahead) - 1;
    this.pick(all.at(next % all.length));
    return all.length > 0;
  }

  /** Each proposal's hunks in the same paragraphs. */
  versionsBeside(hunk: HunkId): HunkId[][] {
    const group = groupsIn(this.text.view.state).find(({ versions }) =>
      versions.flat().some((other) => keyOf(other) === keyOf(hunk) && !other.isLinked),
    );
    return group?.versions.map((hunks) => [...new Map(hunks.map((one) => [one.n, one])).values()]) ?? [[hunk]];
  }

  private leave(): void {
    wanted.value = undefined;
    if (this.tool.value) this.open(undefined);
    this.pick(undefined);
  }

  private async read(): Promise<void> {
    const { root } = this.text;
    try {
      const known = new Map([root, ...this.sources.values()].map((typing) => [typing, typing.saved.value]));
      const erased = erasures.value;
      const since = this.lastRead?.erasures === erased ? this.lastRead.at : undefined;
      const { at, documents, moved } = await call('documents', { path: root.path, since });
      const before = new Map(this.sources);
      await Promise.all(
        // With the root last, a new section is there before its embed is.
        documents.toReversed().map((document) => {
          const was = moved.find(({ to }) => to === document.path)?.from;
          const typing = before.get(was ?? '') ?? typingOf(document.path);
          this.sources.set(document.path, typing);
          return typing.offer(document, known.get(typing));
        }),
      );
      this.lastRead = { at, erasures: erased };
      this.failure.value = undefined;
      this.text.layOut();
      const found = await call('marks', { path: root.path });
      placeMarks(this.text, found, (path) => this.sources.get(path));
      this.marks.value = found;
    } catch (error) {
      // A save of the root finds where it has been moved to.
      if (root.unsent.value) await root.hearOfChange();
      else if (!(error as Refusal).isOffline) this.failure.value = error as Refusal;
    }
  }
}

const pages = new Map<string, PageState>();

export function pageOf(path: string): PageState {
  if (!pages.has(path)) pages.set(path, new PageState(path));
  return pages.get(path)!;
}
