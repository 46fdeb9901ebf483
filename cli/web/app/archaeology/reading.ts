import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Attempt, Piece } from '../../../../src/index.js';
import { RepeatedWork } from '../../../../src/repeated-work.js';
import { call } from '../api.js';

const keyOf = ({ id, sitting }: Attempt): string => `${id} ${sitting?.first}`;

/** The previews read so far. One request is out at a time, for whichever rows are in sight when it leaves. */
export function usePreviews(attempts: readonly Attempt[]): (attempt: Attempt) => readonly Piece[] | undefined {
  const [, redraw] = useState({});
  const [known] = useState(() => new Map<string, readonly Piece[]>());
  const inSight = useRef(attempts);
  inSight.current = attempts;
  const read = async (): Promise<void> => {
    const wanted = inSight.current.filter((attempt) => !known.has(keyOf(attempt)));
    if (wanted.length === 0) return;
    const [ids, firsts] = [wanted.map(({ id }) => id), wanted.map(({ id, sitting }) => sitting?.first ?? id)];
    const found = await call('glimpses', { ids, firsts }).catch(() => []);
    for (const [index, pieces] of found.entries()) known.set(keyOf(wanted[index]!), pieces);
    redraw({});
  };
  const [reading] = useState(() => new RepeatedWork(read));
  useLayoutEffect(() => void reading.now(), [attempts.map(keyOf).join()]);
  return (attempt) => known.get(keyOf(attempt));
}
