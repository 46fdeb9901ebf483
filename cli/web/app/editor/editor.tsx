import { Transaction } from '@codemirror/state';
import { EditorView, placeholder } from '@codemirror/view';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { embedLinks } from './embeds.js';
import { markdown } from './markdown.js';
import type { Block, Typing } from './typing.js';

interface Props {
  readonly typing: Typing;
  readonly block: Block;
  readonly label: string;
  readonly hint: string;
  /** Takes the focus, with the cursor at the first place where these words stand. */
  readonly startAt?: string;
}

/** Finds words of the built article in their source, where marks may stand between them. */
function find(words: string, source: string): number {
  const opening = words.match(/[\p{L}\p{N}]+/gu)?.slice(0, 8) ?? [];
  for (; opening.length > 0; opening.pop()) {
    const at = source.search(new RegExp(opening.join('[^\\p{L}\\p{N}]{1,9}'), 'u'));
    if (at >= 0) return at;
  }
  return 0;
}

export function Editor({ typing, block, label, hint, startAt }: Props): VNode {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = new EditorView({
      parent: parent.current!,
      doc: typing.text[block],
      extensions: [
        markdown,
        embedLinks(typing.path),
        placeholder(hint),
        EditorView.contentAttributes.of({ 'aria-label': label, spellcheck: 'true', autocapitalize: 'sentences' }),
        EditorView.perLineTextDirection.of(true),
        EditorView.updateListener.of(({ transactions, state, view }) => {
          if (view.hasFocus) typing.cursor = { block, at: state.selection.main.head };
          const isTyped = transactions.some((step) => step.docChanged && !step.annotation(Transaction.remote));
          if (isTyped) typing.type(block, state.doc.toString());
        }),
      ],
    });
    if (startAt !== undefined) typing.cursor = { block, at: find(startAt, typing.text[block]) };
    if (typing.cursor?.block === block) {
      const anchor = Math.min(typing.cursor.at, view.state.doc.length);
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
      view.focus();
    }
    const stop = typing.arrivals.listen((arrivals) => {
      if (arrivals![block].empty) return;
      const annotations = [Transaction.remote.of(true), Transaction.addToHistory.of(false)];
      view.dispatch({ changes: arrivals![block], annotations });
    });
    return () => {
      stop();
      view.destroy();
    };
  }, [typing, block]);
  return <div class={`editor ${block}`} ref={parent} />;
}
