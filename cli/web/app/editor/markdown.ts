/** Markdown as it is typed: the marks stay, but faint, and the text takes the look that they ask for. */
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { markdownKeymap, markdownLanguage } from '@codemirror/lang-markdown';
import { HighlightStyle, Language, syntaxHighlighting } from '@codemirror/language';
import { EditorSelection, type Extension, type StateCommand } from '@codemirror/state';
import { Decoration, EditorView, keymap, MatchDecorator, ViewPlugin, type ViewUpdate } from '@codemirror/view';
import { tags } from '@lezer/highlight';

// Otherwise the dash that begins a list, or a conflict's `=======`, turns the paragraph above it into a heading.
const parser = markdownLanguage.parser as Language['parser'] & { configure(spec: object): Language['parser'] };
const language = new Language(markdownLanguage.data, parser.configure({ remove: ['SetextHeading'] }));

const look = HighlightStyle.define([
  { tag: tags.heading1, class: 'md-heading md-title' },
  { tag: tags.heading2, class: 'md-heading md-section' },
  { tag: tags.heading, class: 'md-heading' },
  { tag: tags.strong, class: 'md-strong' },
  { tag: [tags.emphasis, tags.quote], class: 'md-emphasis' },
  { tag: tags.strikethrough, class: 'md-struck' },
  { tag: tags.link, class: 'md-link' },
  { tag: tags.monospace, class: 'md-code' },
  { tag: [tags.processingInstruction, tags.url, tags.comment, tags.contentSeparator], class: 'md-mark' },
]);

const markers = new MatchDecorator({
  regexp: /^(?:<{7,}|\|{7,}|={7,}|>{7,})(?: .*)?$/g,
  decorate: (add, from) => add(from, from, Decoration.line({ class: 'md-conflict' })),
});

const conflictLines = ViewPlugin.define(
  (view) => ({
    lines: markers.createDeco(view),
    update(update: ViewUpdate): void {
      if (update.docChanged || update.viewportChanged) this.lines = markers.createDeco(update.view);
    },
  }),
  { decorations: ({ lines }) => lines },
);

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

// Tab is left unbound, so that it moves on to the next control.
export const markdown: Extension = [
  language,
  syntaxHighlighting(look),
  conflictLines,
  history(),
  EditorView.lineWrapping,
  keymap.of([
    { key: 'Mod-b', run: toggle('**') },
    { key: 'Mod-i', run: toggle('_'), preventDefault: true },
    ...markdownKeymap,
    ...defaultKeymap,
    ...historyKeymap,
  ]),
  EditorView.cspNonce.of(document.documentElement.dataset.nonce ?? ''),
];
