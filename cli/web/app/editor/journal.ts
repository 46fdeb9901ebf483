/** Text that the server has not confirmed, kept in the browser from the keystroke on. */
import type { Typed } from '../../server/typed.js';
import { forget, namesUnder, PROJECT, recall, remember } from '../storage.js';

const UNSENT = 'unsent:';

/** A typist's name starts with its tab's. */
export const TAB = crypto.randomUUID();

export function record(typed: Typed): boolean {
  return remember(UNSENT + typed.typist, typed);
}

export function strike(typist: string): void {
  forget(UNSENT + typist);
}

function unsent(tab = ''): Typed[] {
  return namesUnder(UNSENT + tab).flatMap((name) => recall<Typed>(name) ?? []);
}

/** Hands over the unsent text of every other tab, as soon as that tab is gone. Each holds a lock while it lives. */
export function inherit(adopt: (typed: Typed) => void): void {
  const forEver = (): Promise<never> => new Promise(() => {});
  const awaited = new Set<string>([TAB]);
  const look = (): void => {
    for (const { typist } of unsent()) {
      const tab = typist.slice(0, TAB.length);
      if (awaited.has(tab)) continue;
      awaited.add(tab);
      navigator.locks.request(PROJECT + tab, () => {
        for (const typed of unsent(tab)) adopt(typed);
        return forEver();
      });
    }
  };
  navigator.locks.request(PROJECT + TAB, forEver);
  addEventListener(
    'storage',
    ({ key }) => awaited.has(key?.substr((PROJECT + UNSENT).length, TAB.length) ?? '') || look(),
  );
  look();
}
