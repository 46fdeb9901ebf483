/** Tells every open page when the project has changed. */
import type { ServerResponse } from 'node:http';
import type { Grove } from '../../../src/index.js';
import { Chore } from '../../../src/watch/chore.js';
import { sendLine } from './respond.js';

export type Notice =
  /** `state` differs whenever a branch has moved, or another is current. */
  { readonly type: 'changed'; readonly state: string } | { readonly type: 'warning'; readonly message: string };

export class News {
  private readonly pages = new Set<ServerResponse>();
  private state = '';
  readonly checking = new Chore(() => this.check());

  constructor(private readonly grove: Grove) {}

  subscribe(page: ServerResponse): void {
    this.pages.add(page);
    page.on('close', () => this.pages.delete(page));
    sendLine(page, { type: 'changed', state: this.state } satisfies Notice);
  }

  warn(message: string): void {
    this.tell({ type: 'warning', message });
  }

  private async check(): Promise<void> {
    try {
      const branches = await this.grove.branches();
      const state = branches.map(({ name, head, current }) => `${current ? '*' : ''}${name}@${head}`).join(' ');
      if (state !== this.state) this.tell({ type: 'changed', state });
      this.state = state;
    } catch (error) {
      this.warn((error as Error).message);
    }
  }

  private tell(notice: Notice): void {
    for (const page of this.pages) sendLine(page, notice);
  }
}
