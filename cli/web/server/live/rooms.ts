/** Opens the rooms of a project, saves them when their writers pause, and keeps them up with its history. */
import { randomBytes } from 'node:crypto';
import { codeOf } from '../../../../src/errors.js';
import type { DocumentText, Grove } from '../../../../src/index.js';
import { RepeatedWork } from '../../../../src/repeated-work.js';
import { inTurn } from '../../../../src/turns.js';
import { addedBy, withWords } from '../../live/blocks.js';
import { untilSave } from '../../live/pace.js';
import { composed } from '../../live/protocol.js';
import { Room, type RoomListener } from './room.js';
import { digestOf, RoomFile, type Stored } from './room-file.js';

const RETRY_MS = 5000;

export interface RoomsOptions {
  readonly grove: Grove;
  /** One that signs with a person's name. */
  groveOf(author: string): Grove;
  readonly listener: RoomListener;
  onSaved(): void;
  warn(message: string): void;
}

const hasUnsaved = ({ checkpoint, lines }: Stored): boolean => lines.length + checkpoint.unsaved.authors.length > 0;

export class Rooms {
  readonly refreshing = new RepeatedWork(() => this.inTurn(() => this.refresh()).catch((error) => this.warn(error)));
  private readonly byId = new Map<string, Room>();
  /** By room and person. `since` is when the run of keystrokes began. */
  private readonly planned = new Map<string, { readonly since: number; readonly timer: NodeJS.Timeout }>();
  private readonly queue = `rooms ${randomBytes(8).toString('hex')}`;
  private restoring: Promise<void> | undefined;
  private isClosed = false;

  constructor(private readonly options: RoomsOptions) {}

  /** Saves what an earlier run was killed before it could save. */
  async recover(): Promise<void> {
    const stored = RoomFile.all(this.options.grove.root).flatMap((file) => file.read() ?? []);
    if (stored.some(hasUnsaved)) await this.restored();
  }

  async find(id: string): Promise<Room | undefined> {
    await this.restored();
    return this.byId.get(id);
  }

  /** The room of each path. There is none for what is not a document. */
  async open(paths: readonly string[]): Promise<(Room | undefined)[]> {
    await this.restored();
    // A room may have yet to follow its file, or hold words that have just been erased.
    await this.refreshing.now();
    const at = (path: string): Room | undefined => [...this.byId.values()].find(({ saved }) => saved.path === path);
    if (paths.every(at)) return paths.map(at);
    return this.inTurn(async () => {
      const { grove, listener } = this.options;
      for (const saved of await grove.reread(paths.filter((path) => !at(path)).map((path) => ({ path })))) {
        if (!saved || at(saved.path)) continue;
        const file = new RoomFile(grove.root, randomBytes(8).toString('hex'));
        this.byId.set(file.id, new Room(file, saved, listener));
      }
      return paths.map(at);
    });
  }

  /** Plans the save of a person who has just typed. */
  plan(room: Room, author: string, wait?: number): void {
    if (this.isClosed) return;
    const key = `${room.id} ${author}`;
    const { since = performance.now(), timer } = this.planned.get(key) ?? {};
    clearTimeout(timer);
    const save = (): void => {
      this.planned.delete(key);
      // The room tells those who typed of a failure.
      this.save(room, [author]).catch(() => {});
    };
    this.planned.set(key, { since, timer: setTimeout(save, wait ?? untilSave(since)) });
  }

  /** Saves the words of some people, or of everyone. */
  save(room: Room, authors?: readonly string[]): Promise<DocumentText> {
    return this.inTurn(async () => {
      let wait: number | undefined;
      try {
        // Words that have been erased must not be saved again.
        if (room.authors.length > 0) await this.refresh([room]);
        // One save can find words that are another's, so this looks at the list as it grows.
        const due = new Set(authors ?? room.authors);
        for (const author of due) {
          await room.save(author, this.options.groveOf);
          if (!authors) for (const other of room.authors) due.add(other);
        }
        return room.saved;
      } catch (error) {
        wait = RETRY_MS;
        throw error;
      } finally {
        this.options.onSaved();
        for (const author of room.authors) if (!this.planned.has(`${room.id} ${author}`)) this.plan(room, author, wait);
      }
    });
  }

  /** What cannot be saved stays in the rooms' files, for the next run. */
  async close(): Promise<void> {
    await this.restoring?.catch(() => {});
    await this.stop();
    for (const room of this.byId.values()) await this.save(room).catch((error) => this.warn(error));
  }

  /** Starts no more saves, and resolves once those under way are over. */
  async stop(): Promise<void> {
    this.isClosed = true;
    for (const { timer } of this.planned.values()) clearTimeout(timer);
    await this.refreshing.stop();
    await this.inTurn(async () => {});
  }

  private restored(): Promise<void> {
    this.restoring ??= this.inTurn(async () => {
      for (const file of RoomFile.all(this.options.grove.root)) if (!this.byId.has(file.id)) await this.restore(file);
      await this.refresh();
      for (const room of this.byId.values()) for (const author of room.authors) this.plan(room, author);
    }).catch((error) => {
      this.restoring = undefined;
      throw error;
    });
    return this.restoring;
  }

  private async restore(file: RoomFile): Promise<void> {
    const { grove, listener } = this.options;
    const stored = file.read();
    if (!stored) return file.remove();
    const { path, at, digest } = stored.checkpoint;
    const saved = await grove.document(path, { at }).catch((error) => {
      if (!['unknown-ref', 'not-found'].includes(codeOf(error) ?? '')) throw error;
    });
    if (saved && digestOf(saved) === digest) {
      this.byId.set(file.id, new Room(file, saved, listener, stored));
    } else {
      await this.keepWords(stored);
      file.remove();
    }
  }

  /** The saved text that a room's words were typed over is gone, as after an erasure. They go to the end of the file. */
  private async keepWords(stored: Stored): Promise<void> {
    if (!hasUnsaved(stored)) return;
    const { path, unsaved } = stored.checkpoint;
    const typed = stored.lines.filter((line) => 'changes' in line);
    const words = addedBy(composed([unsaved.changes, ...typed.map(({ changes }) => changes)]));
    if (!words) return;
    const grove = this.options.groveOf(unsaved.authors[0]?.[0] ?? typed[0]!.author);
    const [found] = await grove.reread([{ path }]);
    if (!found) await grove.create(path);
    const { at, input } = found ?? (await grove.document(path));
    await grove.edit(path, { at, input: withWords(input, words) });
    this.options.warn(`What was last typed in ${path} could not be put in its place. It is at the end of the file.`);
  }

  private async refresh(rooms = [...this.byId.values()]): Promise<void> {
    if (rooms.length === 0) return;
    const { grove, groveOf } = this.options;
    const latest = await grove.reread(rooms.map(({ saved: { path, at } }) => ({ path, at })));
    for (const [index, room] of rooms.entries()) {
      const { path, at } = room.saved;
      // Typing brings back a file that is gone, so it must be over what an erasure has left of it.
      const saved = latest[index] ?? (await grove.document(path, { at }).catch(() => undefined));
      if (saved) await room.takeIn(saved, groveOf);
    }
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    return inTurn(this.queue, work);
  }

  private warn(error: unknown): void {
    this.options.warn((error as Error).message);
  }
}
