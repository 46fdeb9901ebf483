/** Saves what a page has typed, once, however often and in whatever order it arrives. */
import { ChangeSet } from '@codemirror/state';
import { outputText } from '../../../src/document/padding.js';
import { GroveError } from '../../../src/errors.js';
import type { DocumentText, Grove } from '../../../src/index.js';
import { erasedTextRemover, erasureCount } from '../../../src/operations/erasures.js';
import { inTurn } from '../../../src/turns.js';
import { applied, incoming, shownBlocks } from '../app/editor/changes.js';
import { BLOCKS, type Block, type Blocks, blocksOf, Joined } from '../live/blocks.js';
import type { ChangesJson } from '../live/protocol.js';
import type { Memory } from './memory.js';

/** The whole text of a document in a page's editor. */
export interface Typed {
  readonly path: string;
  /** The change that it was typed over. */
  readonly at: string;
  readonly output?: string;
  readonly input: string;
  /** Names one open document of one tab. */
  readonly typist: string;
  /** Grows with each keystroke. */
  readonly count: number;
  /** What `count` was for the text read at `at`. Any edit with a higher one has had no answer. */
  readonly since: number;
  /** The changes that lead from this text back to the one that the page read at `at`, both joined. */
  readonly back?: ChangesJson;
}

const isSame = (a: string | null | undefined, b: string | null | undefined): boolean =>
  outputText(a ?? '') === outputText(b ?? '');

/**
 * The text less what was erased since the page read it. An erasure changes the text at `at` too, so Grove would take
 * the page's copy of the erased words for new ones. Undefined if that text is still as the page read it.
 */
async function overErasedText(grove: Grove, typed: Typed): Promise<Blocks | undefined> {
  if (!typed.back) return undefined;
  const [text, back] = [blocksOf(typed), ChangeSet.fromJSON(typed.back)];
  const joined = Joined.of(text);
  if (back.length !== joined.text.length) throw new GroveError('usage', 'The changes do not fit the text.');
  const read = joined.after(back).blocks;
  const left = shownBlocks(await grove.document(typed.path, { at: typed.at }));
  if (BLOCKS.every((block) => read[block] === left[block])) return undefined;
  const merged = (block: Block): string => applied(incoming(read[block], text[block], left[block]), text[block]);
  return { output: merged('output'), input: merged('input') };
}

/** With `isBehind`, there has been an erasure since an edit that the page sent and had no answer to. */
async function withoutErased(grove: Grove, typed: Typed, isBehind: boolean): Promise<Pick<Typed, 'output' | 'input'>> {
  const text = (await overErasedText(grove, typed)) ?? (isBehind ? blocksOf(typed) : undefined);
  if (!text) return typed;
  // Words that were moved or copied count as typed, so they are still there.
  const remove = await erasedTextRemover(grove);
  return { output: typed.output === undefined ? undefined : remove(text.output), input: remove(text.input) };
}

/**
 * A page that never got its answer, because it closed or the server stopped, cannot know whether its edit was saved:
 *
 * - It sends the same edit again, perhaps weeks later. That must not bring back words that were since removed.
 * - It sends a later edit, typed over the same change. That must not conflict with the page's own earlier words.
 */
export function saveTyped(grove: Grove, memory: Memory, typed: Typed): Promise<DocumentText> {
  const { path, typist, count, since } = typed;
  return inTurn(`typist ${typist}`, async () => {
    const last = memory.receiptOf(typist);
    if (last && last.count >= count) return grove.document(path);
    const unanswered = last && last.count > since ? last : undefined;
    const erasures = await erasureCount(grove);
    const isBehind = (unanswered?.erasures ?? erasures) < erasures;
    const { output, input } = erasures > 0 ? await withoutErased(grove, typed, isBehind) : typed;
    const saved = await grove.edit(path, { at: unanswered?.at ?? typed.at, output, input });
    const isAsSent = isSame(saved.output, output) && isSame(saved.input, input);
    // Until the page has an answer, it has the erased words.
    memory.keep({ typist, count, at: isAsSent ? saved.at : undefined, erasures: unanswered?.erasures ?? erasures });
    return saved;
  });
}
