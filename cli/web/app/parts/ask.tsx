import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useKept } from '../storage.js';

interface Props {
  /** What the text is kept under until it has been taken. */
  readonly name: string;
  readonly label: string;
  readonly verb: string;
  /** For a passage: Enter makes a new line, and Ctrl-Enter answers. */
  readonly rows?: number;
  readonly initial?: string;
  /** Draws something under the field, for the text that is in it. */
  readonly below?: (text: string) => VNode | undefined;
  /** Gives something truthy if the text was taken. */
  readonly onAnswer: (text: string) => Promise<unknown>;
  /** Hears of the text that it opens with, and of each change. */
  readonly onType?: (text: string) => void;
  /** With this, the field is one that the writer just opened: it takes the focus, and gives it back. */
  readonly onClose?: () => void;
}

function Field({ name, label, verb, rows, initial = '', below, onAnswer, onType, onClose }: Props): VNode {
  const [kept, keep] = useKept(name);
  const [text, setText] = useState(kept || initial);
  const [isBusy, setBusy] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  const latest = useRef(text);
  useLayoutEffect(() => onType?.(text), [text]);
  useLayoutEffect(() => {
    if (!onClose) return;
    const opener = document.activeElement as HTMLElement | null;
    form.current!.querySelector<HTMLElement>('input, textarea')!.focus();
    return () => opener?.focus({ preventScroll: true });
  }, []);

  const type = (typed: string): void => {
    latest.current = typed;
    keep(typed);
    setText(typed);
  };
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (isBusy || !text.trim()) return;
    setBusy(true);
    const isTaken = await onAnswer(rows ? text : text.trim());
    setBusy(false);
    if (!isTaken) return;
    // The writer may have gone on typing meanwhile.
    const rest = latest.current.startsWith(text) ? latest.current.slice(text.length).trimStart() : latest.current;
    type(rest);
    if (!rest) onClose?.();
  };
  const field = {
    value: text,
    placeholder: label,
    'aria-label': label,
    onInput: (event: Event) => type((event.target as HTMLInputElement).value),
    onKeyDown: (event: KeyboardEvent) => {
      if (event.key === 'Escape') onClose?.();
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) submit(event);
    },
  };
  return (
    <form class={rows ? 'ask tall' : 'ask'} ref={form} onSubmit={submit}>
      {rows ? <textarea rows={rows} dir="auto" {...field} /> : <input dir="auto" {...field} />}
      {below?.(text)}
      <button type="submit" class={onClose && 'main'} aria-disabled={isBusy || !text.trim()}>
        {verb}
      </button>
      {onClose && (
        <button type="button" class="quiet" onClick={onClose}>
          Cancel
        </button>
      )}
    </form>
  );
}

/** Asks for some text. */
export function Ask(props: Props): VNode {
  return <Field key={props.name} {...props} />;
}
