/** The drafts that are streaming in. They go on while the writer looks at another view. */
import { act } from '../act.js';
import { Cell } from '../cell.js';
import { revision } from '../connection.js';

export interface Run {
  /** Each reply so far. Null once it is stored, and shown as a proposal. */
  readonly texts: readonly (string | null)[];
  stop(): void;
}

export const runs = new Cell<ReadonlyMap<string, Run>>(new Map());

function setRun(path: string, run: Run | undefined): void {
  const others = [...runs.value].filter(([other]) => other !== path);
  runs.value = new Map(run ? [...others, [path, run]] : others);
}

export async function draft(path: string, instruction: string, count: number): Promise<void> {
  if (runs.value.has(path)) return;
  const stopping = new AbortController();
  const texts = Array<string | null>(count).fill('');
  const show = (): void => setRun(path, { texts: [...texts], stop: () => stopping.abort() });
  const onProgress = ({ index, text }: { index: number; text: string | null }): void => {
    texts[index] = text === null ? null : texts[index] + text;
    if (text === null) revision.value++;
    show();
  };
  show();
  await act(
    'draft',
    { path, instruction: instruction.trim() || undefined, count },
    { signal: stopping.signal, onProgress },
  );
  setRun(path, undefined);
}
