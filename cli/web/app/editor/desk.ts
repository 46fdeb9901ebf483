/** All the text that this tab answers for: what is being typed in it, and what closed tabs left unsent. */
import type { Typed } from '../../server/typed.js';
import { call, type Refusal } from '../api.js';
import { Cell } from '../cell.js';
import { online } from '../connection.js';
import { notify } from '../notices.js';
import { inherit, record, strike } from './journal.js';
import { Typing, type Unsent } from './typing.js';

/** Browsers refuse to send more than 64 KiB for a page that is closing. */
const PARTING_BYTES = 60_000;

export interface Pending extends Unsent {
  discard(): void;
}

const typings: Typing[] = [];
const adopted = new Map<string, Pending>();

export const pending = new Cell<readonly Pending[]>([]);

function recount(): void {
  const own = typings.flatMap((typing) =>
    typing.unsent.value ? { ...typing.unsent.value, discard: () => typing.discard() } : [],
  );
  pending.value = [...own, ...adopted.values()];
}

export function typingOf(path: string): Typing {
  const open = typings.find((typing) => typing.path === path);
  if (open) return open;
  const typing = new Typing(path);
  typing.unsent.listen(recount);
  typings.push(typing);
  return typing;
}

/** Sends text that was typed in another page. */
export async function adopt(typed: Typed): Promise<void> {
  const discard = (): void => {
    strike(typed.typist);
    adopted.delete(typed.typist);
    recount();
  };
  const hold = (refusal?: Refusal): void => {
    adopted.set(typed.typist, { typed, isRecorded: record(typed), refusal, discard });
    recount();
  };
  hold();
  try {
    await call('edit', typed);
    if (adopted.get(typed.typist)) notify(`What you last typed in ${typed.path} is saved.`);
    discard();
  } catch (error) {
    hold(error as Refusal);
  }
}

export async function saveAll(): Promise<void> {
  await Promise.all([
    ...typings.map((typing) => typing.unsent.value && typing.exchange.now()),
    ...[...adopted.values()].map(({ typed, refusal }) => refusal && adopt(typed)),
  ]);
}

let isHandedOver = false;

/** Goes to a later run at another port. That is another site to the browser, so the text goes along. */
export function handOver(address: URL): void {
  const texts = pending.value.map(({ typed }) => typed);
  isHandedOver = pending.value.every(({ isRecorded }) => isRecorded);
  location.assign(
    `${address.origin}${address.pathname}#${new URLSearchParams({ carry: JSON.stringify(texts), to: location.hash })}`,
  );
}

function takeOver(): void {
  const carried = new URLSearchParams(location.hash.slice(1));
  if (!carried.has('carry')) return;
  for (const typed of JSON.parse(carried.get('carry')!) as Typed[]) adopt(typed);
  location.replace(`#${carried.get('to')?.slice(1) ?? ''}`);
}

export function openDesk(): void {
  inherit(adopt);
  takeOver();
  online.listen((isOnline) => isOnline && saveAll());
  document.addEventListener('visibilitychange', () => document.hidden && saveAll());
  addEventListener('beforeunload', (event) => {
    const bytes = new Blob(pending.value.map(({ typed }) => JSON.stringify(typed))).size;
    const isSure = online.value && pending.value.every(({ isRecorded, refusal }) => isRecorded && !refusal);
    if (isHandedOver || bytes === 0 || (isSure && bytes < PARTING_BYTES)) return;
    event.preventDefault();
    saveAll();
  });
  addEventListener('pagehide', () => {
    for (const { typed } of pending.value) call('edit', typed, { keepalive: true }).catch(() => {});
  });
}
