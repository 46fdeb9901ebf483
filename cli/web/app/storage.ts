/** What the browser keeps for this project. Several projects may be served at one port in turn. */
import { useState } from 'preact/hooks';

export const PROJECT = `grove:${document.documentElement.dataset.project}:`;

/** Each gives up quietly where the browser allows no storage. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function recall<T>(name: string): T | undefined {
  return attempt(() => JSON.parse(localStorage.getItem(PROJECT + name) ?? ''));
}

/** False if there was no room. */
export function remember(name: string, value: unknown): boolean {
  return attempt(() => localStorage.setItem(PROJECT + name, JSON.stringify(value)) ?? true) ?? false;
}

export function forget(name: string): void {
  attempt(() => localStorage.removeItem(PROJECT + name));
}

export function namesUnder(prefix: string): string[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(PROJECT + prefix)).map((key) => key.slice(PROJECT.length));
}

export const forgetField = (name: string): void => forget(`field:${name}`);

/** The text of a field, which survives a change of view and a reload. Key the component by `name`. */
export function useKept(name: string): [string, (text: string) => void] {
  const [text, setText] = useState(() => recall<string>(`field:${name}`) ?? '');
  const keep = (typed: string): void => {
    if (typed) remember(`field:${name}`, typed);
    else forgetField(name);
    setText(typed);
  };
  return [text, keep];
}
