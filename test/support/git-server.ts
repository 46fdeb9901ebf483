import { spawn, spawnSync } from 'node:child_process';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

// Found now, so that a test may take git off the PATH and still have a server.
const backend = join(spawnSync('git', ['--exec-path'], { encoding: 'utf8' }).stdout.trim(), 'git-http-backend');
const path = process.env.PATH;

export interface GitServer {
  url: string;
  /** The bytes of request bodies so far. */
  uploaded: number;
  /** Runs before each request is served. If it gives `drop`, the connection is cut. */
  before?: (request: IncomingMessage) => unknown;
  close(): Promise<void>;
}

function runBackend(root: string, request: IncomingMessage, body: Buffer, response: ServerResponse) {
  const { pathname, search } = new URL(request.url!, 'http://localhost');
  const child = spawn(backend, {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      PATH: path,
      GIT_PROJECT_ROOT: root,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_PROTOCOL: String(request.headers['git-protocol'] ?? ''),
      REMOTE_USER: 'writer',
      REQUEST_METHOD: request.method,
      PATH_INFO: decodeURIComponent(pathname),
      QUERY_STRING: search.slice(1),
      CONTENT_TYPE: request.headers['content-type'],
      CONTENT_LENGTH: String(body.length),
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
    },
  });
  child.stdin.on('error', () => {}).end(body);
  child.stdout.toArray().then((chunks) => {
    const reply = Buffer.concat(chunks);
    const gap = reply.indexOf('\r\n\r\n');
    const lines = reply.toString('latin1', 0, gap).split('\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(lines.map((line) => line.split(': ')));
    response.writeHead(Number.parseInt(Status, 10), headers).end(reply.subarray(gap + 4));
  });
}

/** Serves the repositories under `root` on loopback, by the real `git http-backend`. */
export async function gitServer(root: string, { password }: { password?: string } = {}): Promise<GitServer> {
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => []));
    const given = Buffer.from(request.headers.authorization?.slice('Basic '.length) ?? '', 'base64').toString();
    if (password && given.slice(given.indexOf(':') + 1) !== password) {
      response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="git"' }).end();
    } else if ((await handle.before?.(request)) === 'drop') {
      request.socket.destroy();
    } else {
      handle.uploaded += body.length;
      runBackend(root, request, body, response);
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const handle: GitServer = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    uploaded: 0,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
  return handle;
}
