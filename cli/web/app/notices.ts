import { Cell } from './cell.js';

export interface Notice {
  readonly text: string;
  /** A failure stays until it is dismissed. */
  readonly isFailure: boolean;
}

const SHOWN_MS = 6000;
const MOST = 3;

export const notices = new Cell<readonly Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function notify(text: string, isFailure = false): void {
  const notice = { text, isFailure };
  notices.value = [...notices.value.filter((other) => other.text !== text), notice].slice(-MOST);
  if (!isFailure) setTimeout(() => dismiss(notice), SHOWN_MS);
}
