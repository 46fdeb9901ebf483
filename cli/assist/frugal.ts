import { setFlagsFromString } from 'node:v8';

/**
 * A whole history passes through buffers that are freed only when V8 collects its young objects. Keeping that space
 * small saves about 35 MB.
 *
 * A code cache is valid only under the flags that it was made with. So the flag is put back, and this module is
 * imported on demand, which compiles the script that holds `work`'s code before the flag is set.
 */
export function frugally<T>(work: () => Promise<T>): Promise<T> {
  setFlagsFromString('--semi-space-growth-factor=1');
  return work().finally(() => setFlagsFromString('--semi-space-growth-factor=2'));
}
