import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Piece } from '../../../../src/index.js';
import { Chore } from '../../../../src/watch/chore.js';
import { call } from '../api.js';

/** The glimpses read so far. One request is out at a time, for whichever rows are in sight when it leaves. */
export function useGlimpses(ids: readonly string[], onRead: () => void): ReadonlyMap<string, readonly Piece[]> {
  const [, redraw] = useState({});
  const [known] = useState(() => new Map<string, readonly Piece[]>());
  const inSight = useRef(ids);
  inSight.current = ids;
  const read = async (): Promise<void> => {
    const wanted = inSight.current.filter((id) => !known.has(id));
    if (wanted.length === 0) return;
    const found = await call('glimpses', { ids: wanted }).catch(() => []);
    for (const [index, pieces] of found.entries()) known.set(wanted[index]!, pieces);
    redraw({});
    onRead();
  };
  const [reading] = useState(() => new Chore(read));
  useLayoutEffect(() => void reading.now(), [ids.join()]);
  return known;
}
