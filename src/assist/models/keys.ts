import type { Environment } from './provider.js';

const HIDDEN = '[hidden]';
const SECRET_NAME = /(^|_)(API_?KEY|KEY|TOKEN|SECRET|PASSWORD)$/i;
/** Local servers are often given a word as their key, such as "ollama". Hiding those would damage prose. */
const SHORTEST_KEY = 12;

/** Takes the environment's keys out of text that is bound for the store. Nothing else changes. */
export function hideKeyValues(text: string, env: Environment, shortest = SHORTEST_KEY): string {
  return Object.entries(env)
    .flatMap(([name, value = '']) => (SECRET_NAME.test(name) && value.trim().length >= shortest ? [value.trim()] : []))
    .sort((a, b) => b.length - a.length)
    .reduce((hidden, key) => hidden.replaceAll(key, HIDDEN), text);
}

/** For errors and command lines: also hides short keys, and whatever has the look or the place of one. */
export function hideKeys(text: string, env: Environment): string {
  return hideKeyValues(text, env, SHORTEST_KEY / 2 + 1)
    .replace(/\bsk-[\w*-]{8,}/g, HIDDEN)
    .replace(/(?<=:\/\/)[^\s/@]+(?=@)/g, HIDDEN)
    .replace(/(\bBearer |--(?:[a-z]+-)*(?:key|token|secret|password)[= ]["']?)(?!\$)[^\s"']+/g, `$1${HIDDEN}`);
}
