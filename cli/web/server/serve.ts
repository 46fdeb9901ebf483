/** The web app's server: loopback only, under a token that is new on each run. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf } from '../../../src/errors.js';
import { Grove, GroveError, type GroveOptions, type Subscription, type WatchEvent } from '../../../src/index.js';
import { watch } from '../../../src/watch/watch.js';
import { answer, type Site } from './answer.js';
import { admit } from './guard.js';
import { Memory } from './memory.js';
import { News } from './news.js';
import { sendFailure } from './respond.js';

export interface ServeOptions extends GroveOptions {
  /** By default the port of the last run, or any that is free. */
  readonly port?: number;
  readonly assets: Site['assets'];
}

export interface Served extends Subscription {
  readonly url: string;
}

async function listen(server: Server, wanted: number | undefined, usual = 0): Promise<number> {
  try {
    await once(server.listen(wanted ?? usual, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (cause) {
    if (wanted === undefined && usual !== 0) return listen(server, undefined);
    const why = codeOf(cause) === 'EADDRINUSE' ? 'another program is using it' : (cause as Error).message;
    throw new GroveError('port-unavailable', `Grove cannot listen on port ${wanted ?? 0}: ${why}.`, {
      hint: 'Choose another with --port, or leave --port out.',
      cause,
    });
  }
}

export async function serve(folder: string, { port: wanted, assets, ...options }: ServeOptions): Promise<Served> {
  if (wanted !== undefined && wanted > 65535) throw new GroveError('usage', 'A port is a number up to 65535.');
  const grove = await Grove.open(folder, {
    ...options,
    onWarning(warning) {
      options.onWarning?.(warning);
      news.warn(warning.message);
    },
  });
  const news: News = new News(grove);
  const site: Site = { grove, news, assets, memory: new Memory(grove.root) };
  const token = randomBytes(24).toString('base64url');

  const underWay = new Set<Promise<void>>();
  const server = createServer((request, response) => {
    const work = (async () => answer(site, admit(request, token), request, response))()
      .catch((error) => sendFailure(response, error))
      .finally(() => underWay.delete(work));
    underWay.add(work);
  });
  const port = await listen(server, wanted, site.memory.port);
  site.memory.port = port;

  const onEvent = (event: WatchEvent): void => {
    if (event.type === 'error') news.warn(event.message);
  };
  const watching = await watch(grove, onEvent, { onSettled: () => news.checking.now() });
  await news.checking.now();
  return {
    url: `http://127.0.0.1:${port}/${token}/`,
    async close(): Promise<void> {
      // Cutting the connections stops any draft, which is then kept as it stands. Other work runs to its end.
      server.close().closeAllConnections();
      await Promise.all([...underWay, watching.close()]);
      await news.checking.stop();
    },
  };
}
