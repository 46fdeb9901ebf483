import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Folder, RunOptions } from '../support/cli.js';

/** Runs `grove ui` in a project until the test ends. */
export async function ui(project: Folder, args: string[] = [], options: RunOptions = {}) {
  const child = project.start(['ui', '--no-open', ...args], options);
  let said = '';
  child.stderr.on('data', (chunk) => {
    said += chunk;
  });
  const exited = once(child, 'close');
  const [url] = await Promise.race([once(createInterface(child.stdout), 'line'), exited.then(() => [])]);
  if (!url) throw new Error(`grove ui did not start: ${said}`);
  const post = (name: string, body: unknown) =>
    fetch(`${url}api/${name}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  return {
    url: url as string,
    port: new URL(url).port,
    post,
    /** The last line of a route's answer: its `result` or its `error`. */
    call: async (name: string, body: unknown = {}) =>
      JSON.parse((await (await post(name, body)).text()).trim().split('\n').at(-1)!),
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}
