import { readShipped } from './launch/shipped.js';

export interface WebAsset {
  /** For the Content-Type header. */
  readonly type: string;
  readonly body: Buffer;
}

/** The built web app, by the path of its URL: `/main.js` and `/main.css`. */
export function webAssets(): ReadonlyMap<string, WebAsset> {
  const packed: [path: string, type: string, base64: string][] = JSON.parse(readShipped('web.json').toString());
  return new Map(packed.map(([path, type, body]) => [path, { type, body: Buffer.from(body, 'base64') }]));
}
