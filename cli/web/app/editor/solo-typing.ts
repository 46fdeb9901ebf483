/** Typing in a project that is not shared: the whole text is sent at a pause, and Grove merges it. */
import { ChangeSet } from '@codemirror/state';
import type { DocumentText } from '../../../../src/index.js';
import { RepeatedWork } from '../../../../src/repeated-work.js';
import { BLOCKS, type Block, type Blocks, between, blocksOf, toJoined } from '../../live/blocks.js';
import { untilSave } from '../../live/pace.js';
import type { Typed } from '../../server/typed.js';
import { call, type Refusal } from '../api.js';
import { applied, incoming, shownBlocks, storedInput } from './changes.js';
import { newTypist, record, recordSince, strike } from './journal.js';
import { Typing } from './typing.js';

const RETRY_MS = 5000;

export class SoloTyping extends Typing {
  readonly exchange = new RepeatedWork(() => this.sendOrFetch());
  private readonly typist = newTypist();
  private count = 0;
  private since = 0;
  private runStart = 0;
  private exchanging = false;
  /** The keystrokes since the journal was given the whole text. Undefined while it lacks that. */
  private sinceRecord: ChangeSet | undefined;

  /** Reads first, so that news of another document, or of this page's own last save, does not cut a sentence in two. */
  async hearOfChange(): Promise<void> {
    if (this.unsent.value) {
      const latest = await call('document', { path: this.path }).catch(() => undefined);
      if (latest && BLOCKS.every((block) => latest[block] === this.saved.value![block])) return;
    }
    await this.exchange.now();
  }

  async offer(latest: DocumentText, known: DocumentText | undefined): Promise<void> {
    const saved = this.saved.value;
    if (saved && (saved !== known || this.unsent.value || this.exchanging)) return this.hearOfChange();
    this.takeIn(this.text, latest);
  }

  discard(): void {
    this.release();
    this.exchange.now();
  }

  protected keep(block: Block, changes: ChangeSet, before: Blocks): void {
    const unsent = this.unsent.value;
    this.count++;
    if (unsent) {
      this.sinceRecord = this.sinceRecord?.compose(toJoined(block, changes, before));
      const isRecorded = this.sinceRecord !== undefined && recordSince(this.typist, this.count, this.sinceRecord);
      this.tell(isRecorded, unsent.refusal);
    } else {
      this.runStart = performance.now();
      this.hold();
    }
    this.exchange.after(untilSave(this.runStart));
  }

  private get typed(): Typed {
    const saved = this.saved.value!;
    const output = saved.output === null ? undefined : this.text.output;
    const input = storedInput(this.text.input, saved.input);
    return {
      path: saved.path,
      at: saved.at,
      output,
      input,
      back: between(blocksOf({ output, input }), shownBlocks(saved)).toJSON(),
      typist: this.typist,
      count: this.count,
      since: this.since,
    };
  }

  /** Gives the journal the whole text. That is done once between two saves, and a keystroke adds only itself. */
  private hold(refusal?: Refusal): void {
    const { typed, text } = this;
    const isRecorded = record(typed);
    // Later keystrokes count in the editor's text, whose notes may have other blank lines around them.
    this.sinceRecord = isRecorded ? between(blocksOf(typed), text) : undefined;
    this.tell(isRecorded, refusal);
  }

  private tell(isRecorded: boolean, refusal: Refusal | undefined): void {
    const entry = (): Typed => this.typed;
    this.unsent.value = {
      get typed() {
        return entry();
      },
      entry,
      isRecorded,
      refusal,
    };
  }

  private release(): void {
    strike(this.typist);
    this.unsent.value = undefined;
  }

  private async sendOrFetch(): Promise<void> {
    const [sent, count, unsent] = [this.text, this.count, this.unsent.value];
    this.runStart = performance.now();
    this.exchanging = true;
    try {
      const saved = await (unsent ? call('edit', this.typed) : call('document', { path: this.path }));
      const isTypedSince = this.count > count;
      // Words typed during a plain read are for the server to merge, which flags a clash where this could not.
      if (isTypedSince && !unsent) return void this.hearOfChange();
      this.since = count;
      this.takeIn(sent, saved);
      if (isTypedSince) this.hold();
      else this.release();
    } catch (error) {
      const refusal = error as Refusal;
      if (this.unsent.value) {
        this.hold(refusal);
        this.exchange.after(RETRY_MS);
      } else if (!refusal.isOffline) this.unreadable.value = refusal;
    } finally {
      this.exchanging = false;
    }
  }

  private takeIn(sent: Blocks, saved: DocumentText): void {
    const changes = (block: Block): ChangeSet => incoming(sent[block], this.text[block], saved[block] ?? '');
    const arrivals = { output: changes('output'), input: changes('input') };
    const orphaned = saved.output === null ? applied(arrivals.output, this.text.output).trim() : '';
    if (orphaned) {
      // The file lost its output block while these words were being typed into it.
      const end = arrivals.input.newLength;
      arrivals.input = arrivals.input.compose(ChangeSet.of({ from: end, insert: `\n\n${orphaned}` }, end));
      arrivals.output = ChangeSet.of({ from: 0, to: this.text.output.length }, this.text.output.length);
    }
    this.arrive(arrivals, saved);
  }
}
