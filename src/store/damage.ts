import { GroveError } from '../errors.js';

export function damaged(what: string, cause?: unknown): GroveError {
  return new GroveError('store-damaged', `The store is damaged: ${what}.`, {
    hint: 'Your files are untouched. Run `grove verify --repair`.',
    cause,
  });
}
