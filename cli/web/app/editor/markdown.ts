/** Markdown as it is typed: how it looks, and what the keys do in it. */
import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent, redo } from '@codemirror/commands';
import { EditorSelection, type Extension, type StateCommand } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { find } from './find.js';
import { continueList, deleteMarks } from './lists.js';
import { blocks } from './look/blocks.js';
import { flow } from './look/flow.js';
import { images } from './look/images.js';
import { pasting } from './paste/paste.js';
import { stretches } from './stretches.js';

/** Puts a mark on both sides of the selection, or takes it off. */
function toggle(mark: string): StateCommand {
  const size = mark.length;
  return ({ state, dispatch }) => {
    const change = state.changeByRange(({ from, to }) => {
      const isMarked = state.sliceDoc(from - size, from) === mark && state.sliceDoc(to, to + size) === mark;
      const shift = isMarked ? -size : size;
      const changes = isMarked
        ? [from - size, to].map((at) => ({ from: at, to: at + size }))
        : [from, to].map((at) => ({ from: at, insert: mark }));
      return { changes, range: EditorSelection.range(from + shift, to + shift) };
    });
    dispatch(state.update(change, { userEvent: 'input' }));
    return true;
  };
}

/** It needs `fileSpans`. Tab is left unbound, so that it moves on to the next control. */
export const markdown: Extension = [
  stretches,
  blocks,
  flow,
  images,
  pasting,
  find,
  history(),
  EditorView.lineWrapping,
  keymap.of([
    { key: 'Mod-b', run: toggle('**') },
    { key: 'Mod-i', run: toggle('_'), preventDefault: true },
    // CodeMirror has this one everywhere but on Windows.
    { key: 'Mod-Shift-z', run: redo, preventDefault: true },
    { key: 'Enter', run: continueList },
    { key: 'Enter', run: insertNewlineKeepIndent },
    { key: 'Backspace', run: deleteMarks },
    ...defaultKeymap,
    ...historyKeymap,
  ]),
  EditorView.cspNonce.of(document.documentElement.dataset.nonce ?? ''),
];
