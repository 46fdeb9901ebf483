/** Tells every open page when the project has changed. */
import { createHmac, randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { erasureCount } from '../../../src/operations/erasures.js';
import { RepeatedWork } from '../../../src/repeated-work.js';
import type { Caller, Rank } from './caller.js';
import { sendLine } from './respond.js';
import type { Site } from './site.js';

export type Notice =
  /** `state` differs whenever a branch has moved, or another is current. For a guest it says no more than that. */
  | { readonly type: 'changed'; readonly state: string; readonly erasures?: number }
  | { readonly type: 'warning'; readonly message: string };

/** Who hears of each kind. A warning may quote a note or name a private file. */
export const HEARD_BY: Readonly<Record<Notice['type'], readonly Rank[]>> = {
  changed: ['read', 'comment', 'write', 'owner'],
  warning: ['owner'],
};

/** Each notice makes readers ask for the built article, so they hear of changes at most this often. */
const READERS_PAUSE_MS = 2000;

/** A command can record a comment or a proposal without touching a file, so the store is looked at too. */
const POLL_MS = 2000;

const isReader = (role: Rank): boolean => role === 'read' || role === 'comment';

export class News {
  private readonly pages = new Map<ServerResponse, Caller>();
  private readonly listeners = { change: new Set<() => void>(), callers: new Set<() => void>() };
  private readonly key = randomBytes(32);
  private state = '';
  private erasures = 0;
  private readersToldAt = -Infinity;
  private readonly tellingReaders = new RepeatedWork(async () => {
    this.readersToldAt = performance.now();
    this.readersNotices++;
    this.tell({ type: 'changed', state: this.state }, isReader);
  });
  readonly checking = new RepeatedWork(() => this.check());
  /** How many times readers have been told of a change. */
  readersNotices = 0;

  constructor(private readonly site: Pick<Site, 'grove' | 'hasProject'>) {}

  subscribe(page: ServerResponse, caller: Caller): void {
    this.pages.set(page, caller);
    page.on('close', () => {
      this.pages.delete(page);
      this.announce('callers');
    });
    this.send(page, caller, { type: 'changed', state: this.state });
    this.announce('callers');
    this.checking.within(POLL_MS);
  }

  /** Whoever has a page open, once for each page. */
  get callers(): Caller[] {
    return [...this.pages.values()];
  }

  onCallers(listener: () => void): void {
    this.listeners.callers.add(listener);
  }

  /** A branch has moved, or another is current. */
  onChange(listener: () => void): void {
    this.listeners.change.add(listener);
  }

  warn(message: string): void {
    this.tell({ type: 'warning', message });
  }

  async close(): Promise<void> {
    await this.checking.stop();
    await this.tellingReaders.stop();
  }

  private async check(): Promise<void> {
    if (this.pages.size > 0) this.checking.after(POLL_MS);
    if (!this.site.hasProject) return;
    try {
      const branches = await this.site.grove.branches();
      const state = branches.map(({ name, head, current }) => `${current ? '*' : ''}${name}@${head}`).join(' ');
      if (state === this.state) return;
      this.erasures = await erasureCount(this.site.grove);
      this.state = state;
      this.announce('change');
      this.tell({ type: 'changed', state }, (role) => !isReader(role));
      this.tellingReaders.within(Math.max(0, this.readersToldAt + READERS_PAUSE_MS - performance.now()));
    } catch (error) {
      this.warn((error as Error).message);
    }
  }

  private announce(what: keyof News['listeners']): void {
    for (const listener of this.listeners[what]) listener();
  }

  private tell(notice: Notice, isFor: (role: Rank) => boolean = () => true): void {
    for (const [page, caller] of this.pages) if (isFor(caller.role)) this.send(page, caller, notice);
  }

  private send(page: ServerResponse, { role }: Caller, notice: Notice): void {
    if (!HEARD_BY[notice.type].includes(role)) return;
    sendLine(page, notice.type === 'changed' ? this.changeFor(role, notice.state) : notice);
  }

  private changeFor(role: Rank, state: string): Notice {
    if (role === 'owner') return { type: 'changed', state, erasures: this.erasures || undefined };
    return { type: 'changed', state: createHmac('sha256', this.key).update(state).digest('hex').slice(0, 16) };
  }
}
