/** Drafting through any chat, with the clipboard as the wire. */
import type { VNode } from 'preact';
import { act } from '../act.js';
import { notify } from '../notices.js';
import { Ask } from '../parts/ask.js';
import { Button } from '../parts/button.js';
import { useKept } from '../storage.js';

export function ByHand({ path, instruction }: { path: string; instruction: string }): VNode {
  const [by, setBy] = useKept('chat model');
  const copy = async (): Promise<void> => {
    const context = await act('context', { path, instruction, remember: true });
    if (!context) return;
    await navigator.clipboard.writeText(context.prompt).then(
      () => notify('The prompt is copied. Paste it into any chat.'),
      () => notify('The browser would not copy it. Open “The prompt”, and copy it from there.', true),
    );
  };
  const propose = (text: string): Promise<unknown> =>
    act('propose', { path, text, by: by.trim() || undefined, instruction: instruction.trim() || undefined });
  return (
    <div class="by-hand">
      <div class="actions">
        <Button look="main" onPress={copy}>
          Copy the prompt
        </Button>
        <input
          aria-label="The model's name"
          placeholder="Which model? (optional)"
          maxLength={100}
          value={by}
          onInput={(event) => setBy(event.currentTarget.value)}
        />
      </div>
      <Ask name={`reply ${path}`} label="Paste the reply" verb="Add as a proposal" rows={2} onAnswer={propose} />
    </div>
  );
}
