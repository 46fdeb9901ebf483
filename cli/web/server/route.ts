/** How a route is declared, and the kinds of value that routes take. */
import { z } from 'zod';
import { GroveError } from '../../../src/errors.js';
import type { Grove } from '../../../src/grove.js';
import type { Memory } from './memory.js';

export interface Call {
  readonly grove: Grove;
  readonly memory: Memory;
  /** Aborts when the page stops listening. */
  readonly signal: AbortSignal;
  /** Sends a value ahead of the result. */
  progress(value: unknown): void;
}

export interface Route<Input, Result> {
  readonly input: z.ZodType<Input>;
  run(call: Call, body: unknown): Promise<Result>;
}

/** A field that the shape does not name is refused, so nothing reaches the library by accident. */
export function route<Shape extends z.ZodRawShape, Result>(
  shape: Shape,
  run: (call: Call, input: z.infer<z.ZodObject<Shape>>) => Promise<Result>,
): Route<z.infer<z.ZodObject<Shape>>, Result> {
  const input = z.strictObject(shape) as z.ZodType<z.infer<z.ZodObject<Shape>>>;
  return {
    input,
    run(call, body) {
      const { data, error } = input.safeParse(body);
      if (!error) return run(call, data);
      const faults = error.issues.map(({ path, message }) => [...path, message].join(': '));
      throw new GroveError('usage', `${faults.join('; ')}.`);
    },
  };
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

/** A remote on this machine is a way to read and write outside the project, and a helper is a command. */
export const remoteUrl = z
  .string()
  .regex(
    /^(?:(?:https?|ssh):\/\/\w\S*|\w[\w.-]*@\w[\w.-]*:[^:\s]\S*)$/,
    'must be an HTTPS or SSH address. Add any other kind with `grove remote add`',
  );
