/** Compiles a script with V8's code cache, which spares a start the parsing and most of the compiling. */
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cachePath, readCached, sealed, unsealed, writeCached } from '../cache.js';

/**
 * V8 checks only the length of the source and nothing of the cache, and may crash on a wrong one. So a checksum ties
 * the cache to the source and to this Node. It is written at a successful exit, when all that ran has been compiled,
 * and there is one for each `use`, because loading a function costs time even if it is never called.
 */
export function compile(source: Buffer, filename: string, use: string): Script {
  const path = cachePath(`${crc32(process.execPath + filename).toString(16)}-${use}.code`);
  const seed = crc32(source, crc32(process.version + process.arch));
  const cachedData = path ? unsealed(readCached(path), seed) : undefined;
  const script = new Script(source.toString('latin1'), { filename, cachedData });
  if (path && (!cachedData || script.cachedDataRejected)) {
    process.once('exit', (status) => status || writeCached(path, () => sealed(script.createCachedData(), seed)));
  }
  return script;
}
