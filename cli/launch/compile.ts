/** Compiles a CommonJS module to a function, with V8's code cache, which spares a start the parsing and most of the compiling. */
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { readCached, sealed, unsealed, writeCached } from '../../src/cache.js';
import { cachePath } from './cache-path.js';

/** A later run may need functions that the first did not. Finding out takes milliseconds, so few runs try. */
const isReviewed = Math.random() < 1 / 16;
const WORTHWHILE_GROWTH = 1.01;

// One listener for all the scripts, because Node warns of an eleventh.
const reviews: (() => void)[] = [];
process.once('exit', (status) => {
  if (status === 0) for (const review of reviews) review();
});

/**
 * V8 checks only the length of the source and nothing of the cache, and may crash on a wrong one. So a checksum ties
 * the cache to the source and to this Node. It is written at a successful exit, when all that ran has been compiled,
 * and there is one for each `use`, because loading a function costs time even if it is never called.
 */
export function compile(source: Buffer, filename: string, use: string): Script {
  const path = cachePath(`${crc32(process.execPath + filename).toString(16)}-${use}.code`);
  const seed = crc32(source, crc32(process.version + process.arch));
  const cachedData = path ? unsealed(readCached(path), seed) : undefined;
  const wrapped = `(function(module,require,__filename,__dirname){${source.toString('latin1')}\n})`;
  const script = new Script(wrapped, { filename, cachedData });
  const used = script.cachedDataRejected ? 0 : (cachedData?.length ?? 0);
  if (path && (used === 0 || isReviewed)) {
    reviews.push(() => {
      const fresh = script.createCachedData();
      if (fresh.length > used * WORTHWHILE_GROWTH) writeCached(path, sealed(fresh, seed));
    });
  }
  return script;
}
