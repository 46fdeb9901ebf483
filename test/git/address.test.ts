import { expect, test } from 'vitest';
import { addressOf, redact } from '../../src/git/transport/address.js';

test.each([
  ['https://ann:s3cret@host.example/a.git', 'https://host.example/a.git', 's3cret'],
  ['https://ann:p%40ss@host.example:8443/a.git', 'https://host.example:8443/a.git', 'p@ss'],
  ['https://ann:p@s/s#@host.example/a.git', 'https://host.example/a.git', 'p@s/s#'],
  ['HTTP://a-long-token@host.example/a.git', 'HTTP://host.example/a.git', ''],
  ['ssh://git:s3cret@host.example/a.git', 'ssh://git@host.example/a.git', 's3cret'],
  ['ssh://git@host.example:22/a.git', 'ssh://git@host.example:22/a.git', undefined],
  ['https://host.example:8443/@ann/a.git', 'https://host.example:8443/@ann/a.git', undefined],
  ['git@host.example:ann/a.git', 'git@host.example:ann/a.git', undefined],
  ['work:article', 'work:article', undefined],
])('%s is kept as %s', (typed, url, password) => {
  const address = addressOf(typed);
  expect([address.url, address.typed?.password]).toEqual([url, password]);
});

test.each([
  '',
  '--upload-pack=touch x',
  '-o',
  'ssh://-oProxyCommand=x/a',
  'git@-oProxyCommand=x:a',
  'ext::sh -c x',
  'a\nb',
])('%j is no address', (typed) => {
  expect(() => addressOf(typed)).toThrow(/is not the address of a git repository/);
});

test('what a server says is repeated without the secret, however it is spelled', () => {
  const said = `p@ss p%40ss Basic ${btoa('ann:p@ss')} https://bob:other@host.example/`;
  expect(redact(said, addressOf('https://ann:p%40ss@host.example/a.git'))).toBe(
    '*** *** Basic *** https://host.example/',
  );
});
