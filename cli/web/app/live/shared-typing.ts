/** Typing in a shared project: each keystroke goes to the document's room on the server, which saves it. */
import type { ChangeSet } from '@codemirror/state';
import type { DocumentText } from '../../../../src/index.js';
import { RepeatedWork } from '../../../../src/repeated-work.js';
import { type Block, type Blocks, between, toBlocks, toJoined } from '../../live/blocks.js';
import {
  type Cursor,
  type Keystrokes,
  moved,
  type SaveState,
  type Selection,
  UNKNOWN_TEXT,
} from '../../live/protocol.js';
import { Replica } from '../../live/replica.js';
import { call, Refusal } from '../api.js';
import { Cell } from '../cell.js';
import { online } from '../connection.js';
import { shownBlocks } from '../editor/changes.js';
import { newTypist, record, strike } from '../editor/journal.js';
import { Typing } from '../editor/typing.js';
import { follow, type Listener, relisten } from './stream.js';

/** Keystrokes that come faster than this travel together. */
const BETWEEN_SENDS_MS = 30;
const RETRY_MS = 1500;
const PATIENCE_MS = 20_000;
/** Stands for the room until the server has named it. */
const NO_ROOM = '0'.repeat(16);

export class SharedTyping extends Typing implements Listener {
  readonly exchange = new RepeatedWork(() => this.save());
  /** Other people's, in the joined text. */
  readonly cursors = new Cell<readonly Cursor[]>([]);
  private readonly sending = new RepeatedWork(() => this.send());
  private replica = new Replica(NO_ROOM, 0, this.text, (changes) => this.takeIn(changes));
  private typist = newTypist();
  private selection: Selection | undefined;
  private state: SaveState | undefined;
  /** The version by which this page's keystrokes were all in the room. */
  private typedTo = 0;
  private isRoomAhead = false;
  private isRecorded = true;
  private refusal: Refusal | undefined;
  /** The server has yet to learn this tab's cursor. */
  private isStreamNew = false;
  private sentAt = -Infinity;

  override get isAhead(): boolean {
    return super.isAhead || this.isRoomAhead;
  }

  /** The text comes from the room, so this learns only what is saved of it. */
  async hearOfChange(): Promise<void> {
    const known = this.saved.value;
    try {
      await this.offer(await call('document', { path: this.state?.path ?? this.path }), known);
    } catch (error) {
      if (!(error as Refusal).isOffline && !this.unsent.value) this.unreadable.value = error as Refusal;
    }
  }

  async offer(latest: DocumentText, known: DocumentText | undefined): Promise<void> {
    const isFirst = this.saved.value === undefined;
    if (!isFirst && this.saved.value !== known) return this.hearOfChange();
    if (!isFirst) return this.know(latest);
    const text = shownBlocks(latest);
    this.replica = this.replica.movedTo(NO_ROOM, 0, text).next;
    this.arrive(toBlocks(between(this.text, text), this.text), latest);
    follow(this);
  }

  /** What the room has taken is everyone's by now, and stays. */
  discard(): void {
    this.replica.discard();
    [this.refusal, this.typedTo] = [undefined, 0];
    this.startAfresh();
    relisten();
  }

  /** Shows others where this writer is in the joined text, or that they have left it. */
  point(selection: Selection | undefined): void {
    if (selection?.anchor === this.selection?.anchor && selection?.head === this.selection?.head) return;
    this.selection = selection;
    this.sendSoon();
  }

  begin(): ReturnType<Listener['begin']> {
    this.replica.forgetEvents();
    this.isStreamNew = true;
    return { path: this.path, held: this.replica.room === NO_ROOM ? undefined : this.replica.held };
  }

  hear(event: Parameters<Listener['hear']>[0]): void {
    if (event.type === 'opened') {
      const { next, changes } = this.replica.movedTo(event.room, event.version, event.text);
      [this.replica, this.state, this.typedTo, this.refusal] = [next, undefined, 0, undefined];
      this.takeIn(changes);
      this.startAfresh();
    } else if (event.type === 'saved') {
      this.learn(event.state);
      this.tell();
      if (event.state.path !== this.path) this.hearOfChange();
      if (this.isStreamNew && (this.selection || this.replica.hasUnconfirmed)) this.sending.now();
      this.isStreamNew = false;
    } else {
      this.isRoomAhead ||= event.type === 'changed';
      this.replica.hear(event);
      if (this.replica.hasGap) relisten();
    }
  }

  protected keep(block: Block, changes: ChangeSet, before: Blocks): void {
    const joined = toJoined(block, changes, before);
    this.replica.type(joined);
    this.selection &&= moved(this.selection, joined, true);
    this.cursors.value = this.replica.cursors;
    this.note();
    this.sendSoon();
  }

  private get keystrokes(): Keystrokes {
    return { path: this.state?.path ?? this.path, typist: this.typist, ...this.replica.unconfirmed };
  }

  /** After a failure only the timer sends, or each keystroke would be a batch of its own. */
  private sendSoon(): void {
    if (!this.refusal) this.sending.within(Math.max(0, this.sentAt + BETWEEN_SENDS_MS - performance.now()));
  }

  private async send(): Promise<void> {
    const { replica } = this;
    if (replica.room === NO_ROOM) return;
    const isTyped = replica.hasUnconfirmed;
    this.sentAt = performance.now();
    try {
      const { version, state } = await replica.exchange(() =>
        call('type', { ...this.keystrokes, selection: this.selection }, { signal: AbortSignal.timeout(PATIENCE_MS) }),
      );
      if (replica !== this.replica) return;
      if (isTyped) this.typedTo = version;
      this.refusal = undefined;
      this.learn(state);
      if (replica.hasUnconfirmed) this.sendSoon();
    } catch (error) {
      if (replica !== this.replica) return;
      const refusal = error as Refusal;
      if (refusal.code === UNKNOWN_TEXT) relisten();
      else if (replica.hasUnconfirmed) this.refusal = refusal;
      if (replica.hasUnconfirmed) this.retry();
    }
    if (replica.hasGap) relisten();
    this.note();
  }

  /** Coming back online sends everything anyway. */
  private retry(): void {
    if (online.value) this.sending.after(RETRY_MS);
  }

  private async save(): Promise<void> {
    await this.sending.now();
    const { path, room } = this.keystrokes;
    if (room === NO_ROOM || this.refusal) return;
    // The room tells of a failure itself.
    const saved = await call('saveRoom', { path, room }).catch(() => undefined);
    if (saved) this.know(saved);
  }

  private takeIn(changes: ChangeSet): void {
    if (!changes.empty) {
      this.selection &&= moved(this.selection, changes);
      this.arrive(toBlocks(changes, this.text));
    }
    this.cursors.value = this.replica.cursors;
  }

  /** An answer and an event may overtake each other. */
  private learn(state: SaveState): void {
    this.state = { ...state, savedTo: Math.max(state.savedTo, this.state?.savedTo ?? 0) };
    this.isRoomAhead = !state.isAllSaved;
  }

  /** The server must not take what comes next for something that it has had. */
  private startAfresh(): void {
    const before = this.typist;
    this.typist = newTypist();
    this.note();
    strike(before);
  }

  /** Brings the journal up to date. */
  private note(): void {
    if (!this.replica.hasUnconfirmed) strike(this.typist);
    this.isRecorded = !this.replica.hasUnconfirmed || record(this.keystrokes);
    this.tell();
  }

  private tell(): void {
    const { replica, state, text, path, typist, isRecorded } = this;
    const entry = (): Keystrokes | undefined => {
      replica.seal();
      return replica.hasUnconfirmed ? this.keystrokes : undefined;
    };
    const refusal = this.refusal ?? (state?.failure && new Refusal(state.failure));
    const isUnsaved = replica.hasUnconfirmed || this.typedTo > (state?.savedTo ?? 0);
    this.unsent.value = isUnsaved ? { typed: { path, typist, ...text }, entry, isRecorded, refusal } : undefined;
  }
}
