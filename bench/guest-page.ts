/** Asks of a server all that a guest's page does, without a browser: it follows every document, and reads after each save. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { createInterface } from 'node:readline';
import { ChangeSet } from '@codemirror/state';
import { Joined } from '../cli/web/live/blocks.js';
import type { Confirmation, LiveEvent } from '../cli/web/live/protocol.js';
import { Replica } from '../cli/web/live/replica.js';
import type { Documents } from '../src/index.js';
import { RepeatedWork } from '../src/repeated-work.js';

export interface Key {
  readonly time: number;
  readonly room: string;
  /** The room has it by this version. */
  readonly version: number;
}

interface Open {
  readonly path: string;
  readonly replica: Replica;
  text: Joined;
  cursor: number;
  /** When it reached each version. */
  readonly reached: { readonly version: number; readonly time: number }[];
}

export class GuestPage {
  readonly keys: Key[] = [];
  private readonly tab = randomBytes(10).toString('hex');
  /** A browser's limit. */
  private readonly agent = new Agent({ keepAlive: true, maxSockets: 6 });
  private readonly rooms = new Map<string, Open>();
  private readonly sending = new RepeatedWork(() => this.send());
  private readonly readings = [
    new RepeatedWork(() => this.readArticle()),
    new RepeatedWork(() => this.call('project', {})),
  ];
  private pressed: number[] = [];
  private here: Open | undefined;
  private at: string | undefined;

  private constructor(
    private readonly origin: string,
    private readonly token: string,
  ) {}

  static async open(origin: string, token: string): Promise<GuestPage> {
    const page = new GuestPage(origin, token);
    const { at, documents } = await page.call<Documents>('documents', { path: 'main.md' });
    page.at = at;
    await page.stream('events', undefined, () => {
      for (const reading of page.readings) reading.now();
    });
    const wanted = { tab: page.tab, documents: documents.map(({ path }) => ({ path })) };
    await new Promise<void>((resolve) =>
      page.stream('api/listen', wanted, ({ progress }: { progress: LiveEvent[] }) => {
        for (const event of progress) page.hear(event);
        if (page.rooms.size === documents.length) resolve();
      }),
    );
    await Promise.all(page.readings.map((reading) => reading.idle()));
    return page;
  }

  /** To the end of a paragraph. */
  goTo(path: string, paragraph: number): void {
    this.here = [...this.rooms.values()].find((open) => open.path === path)!;
    const ends = [...this.here.text.blocks.output.matchAll(/\.\n\n/g)];
    this.here.cursor = (ends[paragraph % ends.length]?.index ?? -1) + 1;
  }

  type(insert: string): void {
    const here = this.here!;
    const changes = ChangeSet.of({ from: here.cursor, insert }, here.text.text.length);
    here.text = here.text.after(changes);
    here.cursor += insert.length;
    here.replica.type(changes);
    this.pressed.push(performance.now());
    this.sending.now();
  }

  async save(): Promise<void> {
    await this.sending.now();
    await this.call('saveRoom', { path: this.here!.path, room: this.here!.replica.room });
  }

  sawAt({ room, version }: Key): number {
    return this.rooms.get(room)!.reached.find((step) => step.version >= version)?.time ?? Infinity;
  }

  async close(): Promise<void> {
    await Promise.all(this.readings.map((reading) => reading.stop()));
    this.agent.destroy();
  }

  private async send(): Promise<void> {
    const { path, replica, cursor } = this.here!;
    const pressed = this.pressed.splice(0);
    const rest = { path, typist: `${this.tab}:1`, selection: { anchor: cursor, head: cursor } };
    const { version } = await replica.exchange(() =>
      this.call<Confirmation>('type', { ...rest, ...replica.unconfirmed }),
    );
    this.keys.push(...pressed.map((time) => ({ time, room: replica.room, version })));
  }

  private hear(event: LiveEvent): void {
    if (event.type === 'changed' || event.type === 'cursors') this.rooms.get(event.room)!.replica.hear(event);
    if (event.type !== 'opened') return;
    const replica = new Replica(event.room, event.version, event.text, (changes) => {
      open.text = open.text.after(changes);
      open.cursor = changes.mapPos(open.cursor, -1);
      open.reached.push({ version: replica.held.version, time: performance.now() });
    });
    const open: Open = { path: event.path, replica, text: Joined.of(event.text), cursor: 0, reached: [] };
    this.rooms.set(event.room, open);
  }

  private async readArticle(): Promise<void> {
    this.at = (await this.call<Documents>('documents', { path: 'main.md', since: this.at })).at;
    await this.call('marks', { path: 'main.md' });
  }

  private async ask(at: string, input: object | undefined): Promise<IncomingMessage> {
    const headers = { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' };
    const asked = request(`${this.origin}/${at}`, { method: input ? 'POST' : 'GET', headers, agent: this.agent });
    const [response]: IncomingMessage[] = await once(asked.end(input && JSON.stringify(input)), 'response').catch(
      // The server may close an idle connection just as it is used again. A browser then asks once more.
      async (error) =>
        asked.reusedSocket && error.code === 'ECONNRESET' ? [await this.ask(at, input)] : Promise.reject(error),
    );
    if (response!.statusCode !== 200) throw new Error(`${at}: ${Buffer.concat(await response!.toArray())}`);
    return response!;
  }

  private async call<Result>(name: string, input: object): Promise<Result> {
    return JSON.parse(Buffer.concat(await (await this.ask(`api/${name}`, input)).toArray()).toString()).result;
  }

  /** A stream ends when the page closes. */
  private async stream<Line>(at: string, input: object | undefined, hear: (line: Line) => void): Promise<void> {
    createInterface(await this.ask(at, input))
      .on('line', (line) => hear(JSON.parse(line)))
      .on('error', () => {});
  }
}
