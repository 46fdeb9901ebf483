import { createReadStream } from 'node:fs';
import { type Decoded, decodeText } from '../src/document/encoding.js';
import { codeOf, GroveError } from '../src/errors.js';

const MOST_MEBIBYTES = 16;

export interface ReadText extends Decoded {
  readonly bytes: Buffer;
}

/** Reads a file, or standard input for `-`, and decodes it as Grove decodes a document. */
export async function readText(source: string): Promise<ReadText> {
  const [path, subject] = source === '-' ? [undefined, 'The input'] : [source, 'This file'];
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === undefined ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MOST_MEBIBYTES * 2 ** 20) {
        throw new GroveError('too-large', `${subject} is above the limit of ${MOST_MEBIBYTES} MiB.`, {
          path,
          hint: 'Split it.',
        });
      }
    }
  } catch (error) {
    // Node names the file when opening fails, but not when reading does.
    throw codeOf(error) === 'EISDIR' ? Object.assign(error as Error, { path }) : error;
  }
  const bytes = Buffer.concat(chunks);
  const decoded = decodeText(bytes);
  if (decoded && !decoded.text.includes('\0')) return { ...decoded, bytes };
  throw new GroveError('not-text', `${subject} is not text in UTF-8, UTF-16 or Windows-1252.`, {
    path,
    hint: 'Save it as UTF-8.',
  });
}
