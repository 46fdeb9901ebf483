/** How a route is declared, and the kinds of value that routes take. */
import { z } from 'zod';
import { GroveError } from '../../../src/errors.js';
import type { Grove } from '../../../src/grove.js';
import type { Caller, Rank, Verb } from './caller.js';
import type { Memory } from './memory.js';
import type { News } from './news.js';
import { Denied } from './respond.js';
import type { Site } from './site.js';

export interface Call {
  readonly caller: Caller;
  /** It signs with the caller's name. This and `memory` throw `no-project` while the site has none. */
  readonly grove: Grove;
  readonly memory: Memory;
  readonly news: News;
  readonly site: Site;
  /** Aborts when the page stops listening, or its guest's link is ended. */
  readonly signal: AbortSignal;
  /** Sends a value ahead of the result. */
  progress(value: unknown): void;
  /** The bytes that were sent to a route with `upload`. */
  upload(): Promise<Buffer>;
  /** The names of the routes that the caller may call. */
  routes(): string[];
}

/** The paths of the files that a call is about. */
export type DocumentsOf<Input> = (input: Input, grove: Grove) => Paths | Promise<Paths>;
type Paths = readonly (string | undefined)[];

interface Needs {
  /** The least that a caller must be. */
  readonly role: Rank;
  /** It spends the owner's model, which a guest may only if their invitation says so. */
  readonly usesModel?: true;
  /** The body is a file of at most so many bytes, and the input comes in the `x-grove-input` header. */
  readonly upload?: number;
  /** Though it writes, it moves no branch, so there is no news to look for afterwards. */
  readonly isQuiet?: true;
  /** Its result is the same whoever asks, until what they may not read is taken out. So many can share one. */
  readonly isSameForAll?: true;
}

/** A guest is refused unless they may read, or write, every one of the documents. */
type Access<Input> = Needs &
  (
    | { readonly reads: DocumentsOf<Input>; readonly writes?: never }
    | { readonly writes: DocumentsOf<Input>; readonly reads?: never }
  );

export interface Route<Input, Result, Does extends Verb = Verb> extends Needs {
  readonly input: z.ZodType<Input>;
  readonly verb: Does;
  documents(input: Input, grove: Grove): Paths | Promise<Paths>;
  run(call: Call, input: Input): Promise<Result>;
}

type InputOf<Shape extends z.ZodRawShape> = z.infer<z.ZodObject<Shape>>;

/** A field that the shape does not name is refused, so nothing reaches the library by accident. */
export function route<Shape extends z.ZodRawShape, Result>(
  shape: Shape,
  access: Needs & { readonly reads: DocumentsOf<NoInfer<InputOf<Shape>>> },
  run: (call: Call, input: InputOf<Shape>) => Promise<Result>,
): Route<InputOf<Shape>, Result, 'r'>;
export function route<Shape extends z.ZodRawShape, Result>(
  shape: Shape,
  access: Needs & { readonly writes: DocumentsOf<NoInfer<InputOf<Shape>>> },
  run: (call: Call, input: InputOf<Shape>) => Promise<Result>,
): Route<InputOf<Shape>, Result, 'rw'>;
export function route(
  shape: z.ZodRawShape,
  { reads, writes, ...needs }: Access<never>,
  run: (call: Call, input: never) => Promise<unknown>,
): Route<unknown, unknown> {
  return { ...needs, input: z.strictObject(shape), verb: writes ? 'rw' : 'r', documents: writes ?? reads, run };
}

export function parsed<Input>(shape: z.ZodType<Input>, body: unknown): Input {
  const { data, error } = shape.safeParse(body);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => [...path, message].join(': '));
  throw new Denied('usage', `${faults.join('; ')}.`);
}

export function outOfDate(path: string): GroveError {
  return new GroveError('out-of-date', 'It has changed since it was shown.', {
    path,
    hint: 'Look again, and try again.',
  });
}

function staysInside(path: string): boolean {
  const leaves = /^(?:\.{0,2}|\.git|\.grove)$/i;
  return !/^[a-z]:[\\/]|\0/i.test(path) && !path.split(/[\\/]/).some((name) => leaves.test(name));
}

/** The library also takes absolute paths. A page may not. */
export const path = z.string().max(1024).refine(staysInside, 'must be a path inside the project');
/** Where the library takes a ref it may take a path too, so a ref is held to the same rule. */
export const ref = z.string().max(255).refine(staysInside, 'must name a branch or a change');
export const id = z.string().regex(/^[\da-f]{4,64}$/, 'must be an id');
export const text = z.string();
export const flag = z.boolean().optional();
export const index = z.int().min(0);
/** What `ChangeSet.toJSON` gives. */
export const changes = z.array(z.union([index, z.tuple([index], z.string().regex(/^[^\n]*$/))]));

/** A remote on this machine is a way to read and write outside the project, and a helper is a command. */
export const remoteUrl = z
  .string()
  .regex(
    /^(?:(?:https?|ssh):\/\/\w\S*|\w[\w.-]*@\w[\w.-]*:[^:\s]\S*)$/,
    'must be an HTTPS or SSH address. Add any other kind with `grove remote add`',
  );
