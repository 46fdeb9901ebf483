import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { act } from '../act.js';
import { Button } from '../parts/button.js';

/** The selected words inside an element, less any that a diff shows as removed. */
function selectedIn(element: Element): string {
  const selection = getSelection();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
  if (!range?.intersectsNode(element) || !element.contains(range.startContainer)) return '';
  const inside = range.cloneRange();
  // A triple click reaches into whatever comes next.
  if (!element.contains(range.endContainer)) inside.setEnd(element, element.childNodes.length);
  const copy = inside.cloneContents();
  for (const removed of copy.querySelectorAll('del, button')) removed.remove();
  return copy.textContent?.trim() ?? '';
}

/** Offers to pin whatever phrase is selected in it. */
export function Pinnable({ path, children }: { path: string; children: ComponentChildren }): VNode {
  const text = useRef<HTMLDivElement>(null);
  const [phrase, setPhrase] = useState('');
  useEffect(() => {
    const look = (): void => setPhrase(selectedIn(text.current!));
    document.addEventListener('selectionchange', look);
    return () => document.removeEventListener('selectionchange', look);
  }, []);
  const pin = async (): Promise<void> => {
    if (await act('pin', { path, text: phrase, phrase: true })) getSelection()?.removeAllRanges();
  };
  return (
    <div class="pinnable">
      <div ref={text}>{children}</div>
      {phrase && (
        <Button look="main" onPress={pin}>
          Pin this phrase
        </Button>
      )}
    </div>
  );
}
